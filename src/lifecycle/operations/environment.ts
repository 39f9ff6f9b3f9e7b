import { pinSecret } from "../../log/secrets.ts";
import type { ProviderDefinition } from "../../provider/definition.ts";
import { holdsSecret } from "../../schema/convert/secrets.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, descendants } from "../../schema/define/attribute.ts";
import { dynamicFromPlain } from "../../values/dynamic.ts";
import { fromJson, parseJson } from "../../values/json.ts";
import { type Path, ValueError } from "../../values/path.ts";
import { isMembers, isNull, mapChildren, type Value } from "../../values/value.ts";

/** An attribute that the configuration leaves to its variable. `text` is absent if that is unset or empty too. */
type Fallback = (attribute: Attribute, variable: string, text: string | undefined, path: Path) => Value;

/** A provider's configuration with each unset `.env()` attribute replaced by what `fallback` gives. */
export function withEnvironment(attribute: Attribute, value: Value, fallback: Fallback): Value {
  const { env } = attribute.spec;
  if (env !== undefined && isNull(value))
    return fallback(attribute, env, process.env[env] || undefined, attribute.path);
  if (attribute.element || !isMembers(value)) return value;
  return mapChildren(value, (child, name) =>
    withEnvironment(attribute.members.get(String(name)) ?? attribute, child, fallback),
  );
}

const TRUTH = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/** A variable's text as a value: strings as they are, numbers and bools as written, anything else as JSON. */
export function parseVariable(attribute: Attribute, text: string): Value {
  const { type } = attribute;
  if (type.kind === "string") return fromJson(type, text);
  if (type.kind === "number") return fromJson(type, text.trim());
  if (type.kind === "dynamic") return dynamicFromPlain(parseJson(text));
  if (type.kind !== "bool") return fillAbsent(attribute, fromJson(type, parseJson(text)));
  const truth = TRUTH.get(text.trim().toLowerCase());
  if (truth === undefined) throw new ValueError("expected true, false, 1 or 0");
  return truth;
}

/** Has logs mask the variables behind sensitive attributes, whether or not the configuration falls back on them. */
export function pinEnvironmentSecrets({ block }: ProviderDefinition): void {
  for (const attribute of descendants(block.root)) {
    if (attribute.spec.env !== undefined && holdsSecret(attribute)) pinSecret(process.env[attribute.spec.env] ?? "");
  }
}
