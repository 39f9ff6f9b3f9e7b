import { shortForm } from "../../values/floats.ts";
import { parseJson } from "../../values/json.ts";
import { Decimal, isWhole, nearestDouble } from "../../values/number.ts";
import { ValueError } from "../../values/path.ts";
import { childType, DYNAMIC, type Type } from "../../values/type.ts";
import { childAt, childrenOf, isList, isMembers, isUnknown, Typed, type Value } from "../../values/value.ts";
import { defaultOf } from "../convert/from-plain.ts";
import { isEmpty, isZero } from "../convert/unset-and-empty.ts";
import type { Attribute } from "../define/attribute.ts";
import { FORMATS } from "../define/formats.ts";

/** What a fingerprint leaves out. */
export interface Blur {
  readonly skip: ReadonlySet<Attribute>;
  /** An author's `.equivalent()` cannot be hashed. Such values lose case and punctuation, or are left out. */
  readonly equivalents: "fold" | "skip";
  /** Everything loses case and punctuation. */
  readonly folded: boolean;
}

export const fold = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/**
 * A hash that values share if any comparison could find them alike. It only narrows a search, so it may also be shared
 * by values that differ.
 */
export function fingerprint(attribute: Attribute, value: Value, blur: Blur): string {
  const { spec, writeOnly, hasEquivalents } = attribute;
  if (writeOnly || blur.skip.has(attribute) || (hasEquivalents && blur.equivalents === "skip")) return "";
  const print = (of: Value): string => {
    const text = contents(attribute, of, blur);
    return hasEquivalents || blur.folded ? fold(text) : text;
  };
  const text = print(value);
  return (spec.default || attribute.omits) && (isZero(attribute, value) || text === print(defaultOf(attribute)))
    ? ""
    : text;
}

/** Empty for a value with nothing in it. */
function contents(attribute: Attribute, value: Value, blur: Blur): string {
  const { element, members, kind, spec } = attribute;
  if (isUnknown(value)) return "?";
  if (isEmpty(attribute, value)) return "";
  if (!isList(value) && !isMembers(value)) return scalarKey(attribute, value);
  if (!element) {
    const parts = Array.from(members, ([name, member]) => fingerprint(member, childAt(value, name) ?? null, blur));
    return parts.some(Boolean) ? `{${parts}}` : "";
  }
  const parts = Array.from(childrenOf(value), ([key, child]) => {
    const text = fingerprint(element, child, blur);
    return text && label(key) + text;
  }).filter(Boolean);
  if (parts.length === 0) return "";
  return `[${kind === "list" && spec.key === undefined ? parts : parts.sort()}]`;
}

/** Text that two known scalar or dynamic values share exactly when a handler could not tell them apart. */
export function scalarKey({ kind, spec }: Attribute, value: Value): string {
  if (kind === "dynamic") return dataKey(DYNAMIC, value);
  const canonical = spec.format && FORMATS[spec.format].canonical(String(value));
  if (canonical) return `${spec.format} ${canonical}`;
  if (typeof value === "string") return (kind === "json" && jsonKey(value)) || JSON.stringify(value);
  if (!(value instanceof Decimal)) return String(value);
  return String(kind === "number" ? nearestDouble(value) : shortForm(value));
}

const label = (key: string | number): string => (typeof key === "string" ? `${JSON.stringify(key)}:` : "");

function dataKey(type: Type, value: Value): string {
  if (value instanceof Typed) return dataKey(value.type, value.value);
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Decimal && !isWhole(value)) return String(nearestDouble(value));
  if (!isList(value) && !isMembers(value)) return String(value);
  const parts = Array.from(
    childrenOf(value),
    ([key, child]) => label(key) + dataKey(childType(type, key) ?? DYNAMIC, child),
  );
  return isMembers(value) ? `{${parts.sort()}}` : `[${type.kind === "set" ? parts.sort() : parts}]`;
}

/** Undefined for text that does not parse, which is then compared as it is. */
function jsonKey(text: string): string | undefined {
  const print = (json: unknown): string => {
    if (typeof json === "string") return JSON.stringify(json.normalize("NFC"));
    if (typeof json !== "object" || json === null || json instanceof Decimal) return String(json);
    if (Array.isArray(json)) return `[${json.map(print)}]`;
    const entries = Object.entries(json).map(([key, item]) => `${print(key)}:${print(item)}`);
    return `{${entries.sort()}}`;
  };
  try {
    return `json ${print(parseJson(text, (exact) => exact))}`;
  } catch (error) {
    if (error instanceof ValueError || error instanceof RangeError) return undefined;
    throw error;
  }
}
