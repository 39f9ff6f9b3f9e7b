/**
 * What a configured value says, whatever its type. An API rewrites the inside of JSON text and of a dynamic value as it
 * does a map, so those are *opened* into maps and lists, and walked like any other value.
 */
import { scalarKey } from "../../../schema/compare/fingerprint.ts";
import { defaultOf } from "../../../schema/convert/from-plain.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import { resolveSchema } from "../../../schema/define/resolve.ts";
import { t } from "../../../schema/define/t.ts";
import { dynamicFromPlain, dynamicToPlain } from "../../../values/dynamic.ts";
import { encodeJson, parseJson } from "../../../values/json.ts";
import { Decimal } from "../../../values/number.ts";
import { DYNAMIC } from "../../../values/type.ts";
import { childrenOf, isList, isMembers, isUnknown, mapChildren, unwrap, type Value } from "../../../values/value.ts";

const holder = resolveSchema({ part: t.dynamic() }, "input", "A free-form value");

/** Stands for every part of an opened value, since those have no attributes. */
export const FREE_PART: Attribute = holder.members.get("part") ?? holder;

export const partOf = (parent: Attribute, key: string | number): Attribute => childOf(parent, key) ?? FREE_PART;

export const isContainer = (value: Value | undefined): boolean => isList(value) || isMembers(value);

export const needsOpening = (attribute: Attribute): boolean =>
  attribute !== FREE_PART && (attribute.kind === "json" || attribute.kind === "dynamic");

/** Whether its keys are chosen by users, so that an entry can be missing. An object always has all of its members. */
export const hasEntries = (attribute: Attribute): boolean => attribute === FREE_PART || attribute.element !== undefined;

/** Whether the API is sent it and gives it back. Nothing else can be rewritten. */
export function isRoundTripped({ configurable, writeOnly, unreadable, spec }: Attribute): boolean {
  return configurable && !writeOnly && !unreadable && !spec.internal;
}

function fromJsonData(data: unknown): Value {
  if (Array.isArray(data)) return data.map(fromJsonData);
  if (typeof data !== "object" || data === null || data instanceof Decimal) return data as Value;
  return new Map(Object.entries(data).map(([key, item]) => [key, fromJsonData(item)]));
}

const untyped = (value: Value): Value => mapChildren(unwrap(value), untyped);

/** A free-form value as plain maps and lists. Text that is not JSON stays text. */
export function opened(attribute: Attribute, value: Value): Value {
  if (attribute.kind !== "json" || typeof value !== "string") return untyped(value);
  try {
    return fromJsonData(parseJson(value, (exact) => exact));
  } catch {
    return value;
  }
}

/** Undoes `opened`. */
export function closed(attribute: Attribute, tree: Value): Value {
  if (tree === null) return null;
  return attribute.kind === "json" ? encodeJson(DYNAMIC, tree) : dynamicFromPlain(dynamicToPlain(tree));
}

export const isOrdered = ({ kind, spec }: Attribute): boolean => kind !== "set" && spec.key === undefined;

/** Where Terraform cannot store a default, null stands for it. */
export const orImpliedDefault = (attribute: Attribute, value: Value): Value =>
  value === null && attribute.impliedDefault ? defaultOf(attribute) : value;

/** Text that two values share if their configured parts are the same. It is empty for a value with nothing in it. */
export function meaningOf(attribute: Attribute, given: Value | undefined): string {
  const value = given === null ? orImpliedDefault(attribute, given) : given;
  if (value === undefined || value === null || value === "" || !isRoundTripped(attribute)) return "";
  if (isUnknown(value)) return "?";
  if (needsOpening(attribute)) return meaningOf(FREE_PART, opened(attribute, value));
  if (!isContainer(value)) return scalarKey(attribute, value);

  const parts: string[] = [];
  for (const [key, child] of childrenOf(value)) {
    const meaning = meaningOf(partOf(attribute, key), child);
    // An element, an entry or a union's choice says something by being there, even if it is empty.
    const counts = meaning !== "" || (child !== null && (hasEntries(attribute) || attribute.kind === "union"));
    if (typeof key === "number") parts.push(meaning);
    else if (counts) parts.push(`${JSON.stringify(key)}:${meaning}`);
  }
  if (parts.length === 0) return "";
  if (isMembers(value)) return `{${parts.sort()}}`;
  return `[${isOrdered(attribute) ? parts : parts.sort()}]`;
}

export const sameMeaning = (attribute: Attribute, a: Value | undefined, b: Value | undefined): boolean =>
  a === b || meaningOf(attribute, a) === meaningOf(attribute, b);

export const meansNothing = (attribute: Attribute, value: Value | undefined): boolean =>
  meaningOf(attribute, value) === "";
