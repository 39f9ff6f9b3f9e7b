import { describeFound, isPlainObject } from "./describe.ts";
import { box, dynamicFromPlain, recast } from "./dynamic.ts";
import { Decimal, isWhole, numberText, parseNumber, toNumeric } from "./number.ts";
import { checkDepth, MAX_WIRE_DEPTH, ValueError, within } from "./path.ts";
import { childType, DYNAMIC, type Type, typeFromJson, typeToJson } from "./type.ts";
import { Unknown } from "./unknown.ts";
import { isList, isMembers, normalizeText, Typed, unwrap, type Value } from "./value.ts";

/** Up to fifteen digits and an exponent of two, a double spells any number exactly. */
const LONG_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;

/** Type JSON takes two levels for each of its value's. */
const MAX_JSON_DEPTH = 3 * MAX_WIRE_DEPTH;

/**
 * Parses JSON without rounding. A number that a double cannot spell goes to `exact`; by default it becomes a `bigint`
 * if it is whole and a string of digits if not.
 */
export function parseJson(
  text: string,
  exact: (value: Decimal) => unknown = (value) => (isWhole(value) ? BigInt(value.text) : value.text),
): unknown {
  const revive = (_key: string, value: unknown, context?: { source?: string }): unknown => {
    if (typeof value !== "number" || context?.source === undefined) return value;
    const parsed = parseNumber(context.source);
    return parsed instanceof Decimal ? exact(parsed) : parsed;
  };
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text.
    throw new ValueError("not valid JSON");
  }
  return hasNumber(json, 0) && LONG_NUMBER.test(text) ? JSON.parse(text, revive) : json;
}

/** It visits every part, so that nesting which would overflow the stack of a later walk is refused here. */
function hasNumber(json: unknown, depth: number): boolean {
  if (typeof json !== "object" || json === null) return typeof json === "number";
  checkDepth(depth, MAX_JSON_DEPTH);
  let found = false;
  for (const item of Object.values(json)) found = hasNumber(item, depth + 1) || found;
  return found;
}

export const decodeJson = (type: Type, bytes: Uint8Array): Value =>
  fromJson(type, parseJson(new TextDecoder().decode(bytes)));

/**
 * Reads parsed JSON as Terraform reads state: scalars are converted, a missing attribute is null, and one that the
 * type lacks is dropped.
 */
export const fromJson = (type: Type, json: unknown): Value => read(type, json, 0, false);

/** `wrapped` data brings its own type, so it has no excuse for missing attributes, which would multiply its size. */
function read(type: Type, json: unknown, depth: number, wrapped: boolean): Value {
  if (json === null || json === undefined) return null;
  checkDepth(depth, MAX_WIRE_DEPTH);
  const wrapper = isPlainObject(json) && "type" in json && "value" in json && Object.keys(json).length === 2;
  if (type.kind === "dynamic" || ("element" in type && type.boxed && wrapper)) {
    if (!wrapper) return dynamicFromPlain(json);
    const actual = typeFromJson(json.type);
    return recast(type, actual, read(actual, json.value, depth + 1, true));
  }
  const child = (item: unknown, key: string | number): Value => {
    try {
      return read(childType(type, key) ?? DYNAMIC, item, depth + 1, wrapped);
    } catch (error) {
      throw within(key, error);
    }
  };
  const numeric = typeof json === "bigint" || (typeof json === "number" && Number.isFinite(json));

  switch (type.kind) {
    case "string":
      if (numeric) return numberText(toNumeric(json));
      if (typeof json === "string" || typeof json === "boolean") return normalizeText(String(json));
      break;
    case "number":
      if (numeric) return toNumeric(json);
      if (typeof json === "string") return parseNumber(json);
      break;
    case "bool":
      if (json === true || json === "true" || json === "1") return true;
      if (json === false || json === "false" || json === "0") return false;
      break;
    case "map":
      if (!isPlainObject(json)) break;
      return new Map(Object.entries(json).map(([key, item]) => [normalizeText(key), child(item, key)]));
    case "object": {
      if (!isPlainObject(json)) break;
      const members = new Map<string, Value>();
      for (const name of type.attributes.keys()) {
        const present = Object.hasOwn(json, name);
        if (wrapped && !present) throw new ValueError("its type has this attribute, but its value does not", [name]);
        members.set(name, present ? child(json[name], name) : null);
      }
      return members;
    }
    default:
      if (Array.isArray(json) && (type.kind !== "tuple" || json.length === type.elements.length)) {
        return Array.from(json, child);
      }
  }
  throw new ValueError(`expected ${type.kind}, found ${describeFound(json)}`);
}

/** Writes a wholly known value as Terraform writes state. */
export function encodeJson(type: Type, value: Value): string {
  if ("element" in type && type.boxed) return encodeJson(DYNAMIC, box(type.element, value));
  if (type.kind === "dynamic" && value instanceof Typed) {
    return `{"value":${encodeJson(value.type, value.value)},"type":${JSON.stringify(typeToJson(value.type))}}`;
  }
  const inner = unwrap(value);
  if (inner instanceof Unknown || inner === Infinity || inner === -Infinity) {
    throw new ValueError(`${inner} cannot be written as JSON`);
  }
  const child = (item: Value, key: string | number): string => encodeJson(childType(type, key) ?? DYNAMIC, item);
  if (isList(inner)) return `[${inner.map(child)}]`;
  if (isMembers(inner)) return `{${Array.from(inner, ([key, item]) => `${JSON.stringify(key)}:${child(item, key)}`)}}`;
  return typeof inner === "number" || inner instanceof Decimal ? numberText(inner) : JSON.stringify(inner);
}
