/** Turns the plain data that an author's code gives into a Terraform value. */
import { describeFound, isPlainObject } from "../../values/describe.ts";
import { dynamicFromPlain } from "../../values/dynamic.ts";
import { type Path, ValueError } from "../../values/path.ts";
import { Unknown } from "../../values/unknown.ts";
import { holdsUnknown, normalizeText, type Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";
import type { Kind } from "../define/spec.ts";
import { memberByKey } from "./paths.ts";
import { mayBeRounded, readScalar } from "./scalar-from-plain.ts";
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

/** How data is read, and who is told what is wrong with it. */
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
 * Reads `given` as a value of `attribute`. A part that does not fit is reported and becomes `INVALID`, so that the rest
 * can still be used.
 *
 * Members that the data leaves out are missing from the result, since what that means is for the caller to say. Keys
 * that the schema lacks are ignored.
 */
export function fromPlain(attribute: Attribute, given: unknown, reader: Reader, path: Path = []): Value {
  try {
    const data = reader.fromApi ? inTerraformsForm(attribute, given) : given;
    if (data === null || data === undefined) return null;

    const value = data instanceof Unknown ? data : readKnown(attribute, data, reader, path);
    if (value === undefined) throw new ValueError(misfit(attribute, data));

    // The parts of a dynamic value have no attributes, so none of them has been through this check.
    const isUnknown = data instanceof Unknown || (attribute.kind === "dynamic" && holdsUnknown(value));
    if (isUnknown && !reader.allowUnknown) throw new ValueError("expected a known value, found an unknown one");

    rememberSecrets(attribute, value);
    return value;
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    reader.report([...path, ...error.path.slice(0, 12)], error.problem);
    return INVALID;
  }
}

/** Undoes the attribute's `.convert()`, if it has one. */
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

/** Says why data does not fit, without quoting it: it may be secret. */
function misfit({ kind, type }: Attribute, data: unknown): string {
  const expected = `expected ${EXPECTED[kind]}`;
  if (kind === "int" && typeof data === "bigint") return `${expected}, found a larger one. Use t.bigint()`;
  if (mayBeRounded(data) && (type.kind === "number" || type.kind === "string")) {
    return (
      `${expected}, found a number past 2^53, whose last digits JSON.parse and response.json() round away. ` +
      "Read the reply with terrabun/rest, which keeps them, into a t.bigint()"
    );
  }
  return `${expected}, found ${describeFound(data)}`;
}

/** This and the functions that it calls give `undefined` for data of the wrong kind. */
function readKnown(attribute: Attribute, data: unknown, reader: Reader, path: Path): Value | undefined {
  const { kind, element } = attribute;
  if (element && kind === "map") return readMap(element, data, reader, path);
  if (element) return readElements(element, data, reader, path);
  switch (kind) {
    case "dynamic":
      return dynamicFromPlain(data);
    case "tuple":
      return readTuple(attribute, data, reader, path);
    case "object":
    case "union":
      return isRecord(data) ? readMembers(attribute, data, reader, path) : undefined;
    default:
      return readScalar(attribute, data, Boolean(reader.fromApi));
  }
}

function readMap(element: Attribute, data: unknown, reader: Reader, path: Path): Value | undefined {
  if (!(data instanceof Map) && !isPlainObject(data)) return undefined;
  const entries = new Map<string, Value>();
  for (const [given, item] of data instanceof Map ? data : Object.entries(data)) {
    if (item === undefined) continue;
    const key = String(given);
    entries.set(normalizeText(key), fromPlain(element, item, reader, [...path, key]));
  }
  return entries;
}

function readElements(element: Attribute, data: unknown, reader: Reader, path: Path): Value | undefined {
  if (!Array.isArray(data) && !(data instanceof Set)) return undefined;
  return Array.from(data, (item, index) => fromPlain(element, item, reader, [...path, index]));
}

function readTuple({ members }: Attribute, data: unknown, reader: Reader, path: Path): Value | undefined {
  if (!Array.isArray(data) || data.length !== members.size) return undefined;
  return Array.from(members.values(), (member, index) => fromPlain(member, data[index], reader, [...path, index]));
}

/** Instances of an API client's classes are welcome. Those of built-in ones never mean an object of attributes. */
function isRecord(data: unknown): data is object {
  if (typeof data !== "object" || Array.isArray(data)) return false;
  return !(data instanceof Date || data instanceof Map || data instanceof Promise || data instanceof Response);
}

function readMembers(object: Attribute, data: object, reader: Reader, path: Path): Value {
  if (reader.closed) reportStrayKeys(object, data, reader, path);

  const members = new Map<string, Value>();
  const omitted: Attribute[] = [];
  for (const [name, member] of object.members) {
    const { key } = member;
    // Every object has a `constructor`, and that is no value for an attribute of this name.
    const isInherited = key in Object.prototype && !Object.hasOwn(data, key);
    if (member.spec.internal || isInherited) continue;

    const item: unknown = Reflect.get(data, key);
    if (reader.ignores?.(member, item)) continue;
    if (item !== undefined) members.set(name, fromPlain(member, item, reader, [...path, name]));
    else if (!(key in data) && !member.writeOnly) omitted.push(member);
  }

  if (omitted.length > 0) reader.omitted?.(omitted, data, object);
  return members;
}

function reportStrayKeys(object: Attribute, data: object, reader: Reader, path: Path): void {
  for (const key of Object.keys(data)) {
    if (!memberByKey(object, key)) reader.report([...path, key], "the schema has no such attribute");
  }
}

const defaults = new WeakMap<Attribute, Value>();

/** The attribute's default, or null. The definition checks have made sure that it fits. */
export function defaultOf(attribute: Attribute): Value {
  const given = attribute.spec.default;
  if (!given) return null;
  let value = defaults.get(attribute);
  if (value === undefined) {
    value = fillAbsent(attribute, fromPlain(attribute, given.value, { report() {} }));
    defaults.set(attribute, value);
  }
  return value;
}
