import { pinSecret } from "../../log/secrets.ts";
import type { ProviderDefinition } from "../../provider/definition.ts";
import { holdsSecret } from "../../schema/convert/secrets.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, descendants } from "../../schema/define/attribute.ts";
import { dynamicFromPlain } from "../../values/dynamic.ts";
import { fromJson, parseJson } from "../../values/json.ts";
import { ValueError } from "../../values/path.ts";
import { isMembers, isNull, mapChildren, type Value } from "../../values/value.ts";

interface Variable {
  readonly variable: string;
  readonly text: string;
}

/** Gives the value of an attribute that the configuration leaves to its variables. `found` is the first that is set. */
type Fallback = (attribute: Attribute, found: Variable | undefined) => Value;

/** An empty variable counts as unset. */
function firstSet({ spec }: Attribute): Variable | undefined {
  const variable = spec.env?.find((name) => process.env[name]);
  return variable === undefined ? undefined : { variable, text: process.env[variable] ?? "" };
}

/** Whether variables alone make up an object: at least one of its members, and all that it needs. */
function isGivenByEnvironment(object: Attribute): boolean {
  if (object.kind !== "object" || object.spec.default) return false;
  const members = [...object.members.values()];
  const isGiven = (member: Attribute): boolean => firstSet(member) !== undefined || isGivenByEnvironment(member);
  const isNeeded = ({ spec, element }: Attribute): boolean =>
    !spec.optional && !spec.default && !(spec.block && element);
  return members.some(isGiven) && members.filter(isNeeded).every(isGiven);
}

/** A provider's configuration with each unset `.env()` attribute replaced by what `fallback` gives. */
export function withEnvironment(attribute: Attribute, written: Value, fallback: Fallback): Value {
  let value = written;
  if (isNull(value) && attribute.path.length > 0) {
    const found = firstSet(attribute);
    if (!found && isGivenByEnvironment(attribute)) value = fillAbsent(attribute, new Map());
    else if (attribute.spec.env) return fallback(attribute, found);
  }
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
    if (!holdsSecret(attribute)) continue;
    for (const variable of attribute.spec.env ?? []) pinSecret(process.env[variable] ?? "");
  }
}
