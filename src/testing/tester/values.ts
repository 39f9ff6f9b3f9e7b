import { fromPlain } from "../../schema/convert/from-plain.ts";
import { memberByKey, pathInKeys, pathInNames } from "../../schema/convert/paths.ts";
import { publicPart } from "../../schema/convert/show.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { valueKey } from "../../values/equal.ts";
import { decodeMsgpack } from "../../values/msgpack/decode.ts";
import { encodeMsgpack } from "../../values/msgpack/encode.ts";
import { compareNumbers, type Numeric } from "../../values/number.ts";
import type { Path } from "../../values/path.ts";
import { formatPath } from "../../values/path.ts";
import { Unknown } from "../../values/unknown.ts";
import { holdsUnknown, isList, mapChildren, type Value } from "../../values/value.ts";

/** A path for a test's author: in the schema's keys, and no further than a secret map. */
export const showKeys = (root: Attribute, path: Path): string => formatPath(pathInKeys(root, publicPart(root, path)));

/** Sets as Terraform keeps them: sorted, each known element once. */
export function withSortedSets(attribute: Attribute, value: Value): Value {
  const inner = mapChildren(value, (child, key) => withSortedSets(childOf(attribute, key) ?? attribute, child));
  const type = attribute.element?.type;
  if (attribute.kind !== "set" || !type || !isList(inner)) return inner;
  const known = new Map(inner.filter((item) => !holdsUnknown(item)).map((item) => [valueKey(type, item), item]));
  const sorted = [...known].sort(([keyA, a], [keyB, b]) => {
    if (type.kind === "number" && a !== null && b !== null) return compareNumbers(a as Numeric, b as Numeric);
    return (typeof a === "string" && typeof b === "string" ? a < b : keyA < keyB) ? -1 : 1;
  });
  return [...sorted.map(([, item]) => item), ...inner.filter(holdsUnknown)];
}

/** A value after a trip to Terraform and back. */
export const viaTerraform = (root: Attribute, value: Value): Value =>
  withSortedSets(root, decodeMsgpack(root.type, encodeMsgpack(root.type, value)));

/** A handler's result may have any keys; a configuration may not. */
function* strayArguments(attribute: Attribute, data: unknown, path: Path): Generator<[Path, string]> {
  if (typeof data !== "object" || data === null || data instanceof Unknown) return;
  if (!attribute.element && attribute.members.size === 0 && path.length > 0) return;
  for (const [name, item] of Object.entries(data)) {
    const at = [...path, Array.isArray(data) ? Number(name) : name];
    const child = attribute.element ?? memberByKey(attribute, name);
    if (item === undefined) continue;
    if (!child || child.spec.internal) yield [at, "the schema has no such attribute"];
    else if (!child.configurable && item !== null) yield [at, "only the provider can set it"];
    else yield* strayArguments(child, item, at);
  }
}

/** Reads a test's configuration, refusing what Terraform would refuse before asking the provider. */
export function readConfig(root: Attribute, data: unknown, allowUnknown = false): Value {
  const problems = Array.from(strayArguments(root, data, []), ([keys, problem]): [Path, string] => [
    pathInNames(root, keys),
    problem,
  ]);
  const value = fromPlain(root, data ?? {}, { allowUnknown, report: (...problem) => problems.push(problem) });
  if (problems.length === 0) return viaTerraform(root, fillAbsent(root, value));
  const lines = problems.map(([path, problem]) => `  ${showKeys(root, path) || "the whole"}: ${problem}.`);
  throw new Error(`The configuration does not fit the schema:\n${lines.join("\n")}`);
}
