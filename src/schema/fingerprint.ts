import { parseJson } from "../values/json.ts";
import { Decimal, isWhole, nearestDouble } from "../values/number.ts";
import { ValueError } from "../values/path.ts";
import { childType, DYNAMIC, type Type } from "../values/type.ts";
import { childrenOf, isList, isMembers, isNull, isUnknown, Typed, type Value } from "../values/value.ts";
import type { Attribute } from "./attribute.ts";
import { isBlank, isEmpty } from "./blank.ts";
import { defaultOf } from "./from-plain.ts";

/** How two values are compared. */
export interface Comparison {
  /**
   * - `spelling`: only spellings of one value are alike, such as JSON with other whitespace.
   * - `meaning`: also null and empty, and keyed elements in any order.
   * - `reply`: also null and an object with nothing in it, since APIs blur those.
   */
  readonly level: "spelling" | "meaning" | "reply";
  /** Attributes that are left out. */
  readonly skip?: ReadonlySet<Attribute>;
  /** For attributes with `.equivalent()`: hash them without case and punctuation, or not at all. */
  readonly custom?: "fold" | "skip";
}

/** Whether the order of this collection's elements plays no part in the comparison. */
export const isUnordered = (attribute: Attribute, { level }: Comparison): boolean =>
  attribute.kind === "set" || (attribute.spec.key !== undefined && level !== "spelling");

export function countsAsNull(attribute: Attribute, value: Value, { level }: Comparison): boolean {
  if (level === "spelling") return isNull(value);
  return level === "meaning" ? isEmpty(attribute, value) : isBlank(attribute, value);
}

let unknowns = 0;

/** Text that is the same for values that compare as alike, so that they can be hashed. No unknown is like anything. */
export function fingerprint(attribute: Attribute, given: Value, how: Comparison): string {
  if (how.skip?.has(attribute) || attribute.writeOnly) return "";
  const value = attribute.impliedDefault && isNull(given) ? defaultOf(attribute) : given;
  if (isUnknown(value)) return `?${unknowns++}`;
  if (how.custom && attribute.spec.equivalent) {
    if (how.custom === "skip") return "";
    const text = fingerprint(attribute, value, { ...how, custom: undefined });
    return text.toLowerCase().replace(/\d+"|[^\p{L}\p{N}]/gu, "");
  }
  if (countsAsNull(attribute, value, how)) return "";

  if (attribute.kind === "dynamic") return dataPrint(DYNAMIC, value);
  if (typeof value === "string") return (attribute.kind === "json" && jsonPrint(value)) || quote(value);
  if (value instanceof Decimal && attribute.kind === "number") return String(nearestDouble(value));
  if (!isList(value) && !isMembers(value)) return String(value);

  const { element } = attribute;
  if (!element) {
    const parts = Array.from(attribute.members, ([name, member]) => {
      const child = (isList(value) ? value[Number(name)] : value.get(name)) ?? null;
      return (attribute.kind === "union" && !isNull(child) ? "!" : "") + fingerprint(member, child, how);
    });
    return `{${parts}}`;
  }
  const parts = Array.from(childrenOf(value), ([key, child]) => `${label(key)}(${fingerprint(element, child, how)})`);
  return `[${isMembers(value) || isUnordered(attribute, how) ? parts.sort() : parts}]`;
}

const quote = (text: string): string => `${text.length}"${text}`;
const label = (key: string | number): string => (typeof key === "string" ? quote(key) : "");

/** Dynamic values are alike when handlers cannot tell them apart, whatever their types. */
function dataPrint(type: Type, value: Value): string {
  if (value instanceof Typed) return dataPrint(value.type, value.value);
  if (isUnknown(value)) return `?${unknowns++}`;
  if (typeof value === "string") return quote(value);
  if (value instanceof Decimal && !isWhole(value)) return String(nearestDouble(value));
  if (!isList(value) && !isMembers(value)) return String(value);
  const parts = Array.from(
    childrenOf(value),
    ([key, child]) => label(key) + dataPrint(childType(type, key) ?? DYNAMIC, child),
  );
  return isMembers(value) ? `{${parts.sort()}}` : `[${type.kind === "set" ? parts.sort() : parts}]`;
}

/** Text that does not parse is compared as it is. */
function jsonPrint(text: string): string | undefined {
  const print = (json: unknown): string => {
    if (typeof json === "string") return quote(json.normalize("NFC"));
    if (typeof json !== "object" || json === null || json instanceof Decimal) return String(json);
    if (Array.isArray(json)) return `[${json.map(print)}]`;
    return `{${Object.entries(json)
      .map(([key, item]) => quote(key) + print(item))
      .sort()}}`;
  };
  try {
    return `json ${print(parseJson(text, (exact) => exact))}`;
  } catch (error) {
    if (error instanceof ValueError || error instanceof RangeError) return undefined;
    throw error;
  }
}
