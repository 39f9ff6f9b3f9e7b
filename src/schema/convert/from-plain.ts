import { describeFound, isPlainObject } from "../../values/describe.ts";
import { dynamicFromPlain } from "../../values/dynamic.ts";
import { parseNumber, toNumeric } from "../../values/number.ts";
import { type Path, ValueError } from "../../values/path.ts";
import { Unknown } from "../../values/unknown.ts";
import { holdsUnknown, normalizeText, type Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";
import type { Kind } from "../define/spec.ts";
import { memberByKey } from "./paths.ts";
import { rememberConverted, rememberSecrets } from "./secrets.ts";
import { fillAbsent } from "./unset-and-empty.ts";

/** Stands where a value of the wrong type was, which has been reported. */
export const INVALID: Unknown = new Unknown();

const EXPECTED: Record<Kind, string> = {
  string: "a string",
  enum: "a string",
  json: "a string of JSON",
  bool: "a boolean",
  number: "a finite number",
  int: "a whole number within ±(2^53 − 1)",
  bigint: "a bigint",
  decimal: "a string of digits",
  list: "an array",
  set: "an array",
  tuple: "an array of the tuple's length",
  map: "a plain object",
  object: "an object",
  union: "an object",
  dynamic: "JSON-like data",
};

export interface Reader {
  report(path: Path, problem: string): void;
  readonly allowUnknown?: boolean;
  /** Whether the data is in the API's form, as a handler's is. Defaults and configurations are in Terraform's. */
  readonly fromApi?: boolean;
  /** Whether a key that the schema lacks is a mistake, as it is in a configuration. */
  readonly closed?: boolean;
  /** Whether a member counts as left out, although this is given for it. */
  ignores?(member: Attribute, given: unknown): boolean;
  /** Told of an object's members that were left out, with the data that lacks them. */
  omitted?(members: readonly Attribute[], data: object, parent: Attribute): void;
}

/**
 * Reads what an author's code gave. Members that it left out are missing from the result, since what that means is
 * for the caller to say; keys that the schema lacks are ignored.
 */
export function fromPlain(attribute: Attribute, given: unknown, reader: Reader, path: Path = []): Value {
  try {
    const data = reader.fromApi ? inTerraformsForm(attribute, given) : given;
    if (data === null || data === undefined) return null;
    const value = data instanceof Unknown ? data : readKnown(attribute, data, reader, path);
    if (value === undefined) throw new ValueError(misfit(attribute, data));
    const unknown = data instanceof Unknown || (attribute.kind === "dynamic" && holdsUnknown(value));
    if (unknown && !reader.allowUnknown) throw new ValueError("expected a known value, found an unknown one");
    rememberSecrets(attribute, value);
    return value;
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    reader.report([...path, ...error.path.slice(0, 12)], error.problem);
    return INVALID;
  }
}

function inTerraformsForm(attribute: Attribute, given: unknown): unknown {
  const { convert } = attribute.spec;
  if (!convert || given === null || given === undefined || given instanceof Unknown) return given;
  rememberConverted(attribute, given);
  try {
    return convert.fromApi(given);
  } catch (error) {
    // The rest of a result, with the object's id, must still be read.
    throw new ValueError(`its \`fromApi\` threw ${error instanceof Error ? error : describeFound(error)}`);
  }
}

function misfit({ kind, type }: Attribute, data: unknown): string {
  const expected = `expected ${EXPECTED[kind]}`;
  if (typeof data === "bigint" && kind === "int") return `${expected}, found a larger one. Use t.bigint()`;
  const rounded = Number.isInteger(data) && !Number.isSafeInteger(data) && ["number", "string"].includes(type.kind);
  if (!rounded) return `${expected}, found ${describeFound(data)}`;
  return (
    `${expected}, found a number past 2^53, whose last digits JSON.parse and response.json() round away. ` +
    "Read the reply with terrabun/rest, which keeps them, into a t.bigint()"
  );
}

function readKnown(attribute: Attribute, data: NonNullable<unknown>, reader: Reader, path: Path): Value | undefined {
  const { kind, element, members } = attribute;
  const read = (of: Attribute, item: unknown, key: string | number): Value =>
    fromPlain(of, item, reader, [...path, key]);

  if (kind === "dynamic") return dynamicFromPlain(data);
  if (data instanceof Date && attribute.spec.format === "timestamp") return data.toJSON()?.replace(".000Z", "Z");
  if (attribute.type.kind === "string") return typeof data === "string" ? normalizeText(data) : undefined;
  if (kind === "bool") return typeof data === "boolean" ? data : undefined;
  if (attribute.type.kind === "number") {
    if (typeof data === "string") return kind === "decimal" ? parseNumber(data) : undefined;
    if (typeof data !== "bigint" && !(typeof data === "number" && Number.isFinite(data))) return undefined;
    // A whole double past 2^53 has been rounded already, so it is no exact integer.
    const exact = Number.isSafeInteger(Number(data)) || (kind === "bigint" && typeof data === "bigint");
    return exact || kind === "number" || kind === "decimal" ? toNumeric(data) : undefined;
  }
  if (element && kind === "map") {
    const entries = data instanceof Map ? [...data] : isPlainObject(data) ? Object.entries(data) : undefined;
    const set = entries?.filter(([, item]) => item !== undefined);
    return set && new Map(set.map(([key, item]) => [normalizeText(String(key)), read(element, item, String(key))]));
  }
  if (element) {
    return Array.isArray(data) || data instanceof Set
      ? Array.from(data, (item, at) => read(element, item, at))
      : undefined;
  }
  if (kind === "tuple") {
    if (!Array.isArray(data) || data.length !== members.size) return undefined;
    return Array.from(members.values(), (member, at) => read(member, data[at], at));
  }
  // Instances of an API client's classes are welcome; built-in ones never mean an object of attributes.
  if (typeof data !== "object" || Array.isArray(data) || data instanceof Date || data instanceof Map) return undefined;
  if (data instanceof Promise || data instanceof Response) return undefined;
  for (const key of reader.closed ? Object.keys(data) : []) {
    if (!memberByKey(attribute, key)) reader.report([...path, key], "the schema has no such attribute");
  }
  const result = new Map<string, Value>();
  const omitted: Attribute[] = [];
  for (const [name, member] of members) {
    const { key } = member;
    if (member.spec.internal || (key in Object.prototype && !Object.hasOwn(data, key))) continue;
    const item: unknown = Reflect.get(data, key);
    if (reader.ignores?.(member, item)) continue;
    if (item !== undefined) result.set(name, read(member, item, name));
    else if (!(key in data) && !member.writeOnly) omitted.push(member);
  }
  if (omitted.length > 0) reader.omitted?.(omitted, data, attribute);
  return result;
}

const defaults = new WeakMap<Attribute, Value>();

/** The attribute's default, or null. The definition checks have made sure that it fits. */
export function defaultOf(attribute: Attribute): Value {
  const { default: given } = attribute.spec;
  if (!given) return null;
  const value = defaults.get(attribute) ?? fillAbsent(attribute, fromPlain(attribute, given.value, { report() {} }));
  defaults.set(attribute, value);
  return value;
}
