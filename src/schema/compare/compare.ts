import { equal } from "../../values/equal.ts";
import { withShortForms } from "../../values/floats.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isMembers,
  isNull,
  isUnknown,
  mapChildren,
  type Value,
  withoutUnknowns,
} from "../../values/value.ts";
import { defaultOf } from "../convert/from-plain.ts";
import { toPlain, toUnconverted } from "../convert/to-plain.ts";
import { choicesOf, isBlank, isEmpty, isZero, zeroOf } from "../convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import type { Comparison } from "./comparison.ts";
import { fold, scalarKey } from "./fingerprint.ts";
import { HashedSearch } from "./hashed-search.ts";
import { type Partners, pairElementsBy, type Sides } from "./pair-elements.ts";

/** Whether two values differ in nothing that matters to the comparison. */
export function alike(attribute: Attribute, first: Value, second: Value | undefined, how: Comparison): boolean {
  if (attribute.writeOnly || how.skip?.has(attribute) || how.isOpen?.(first)) return true;
  if (second === undefined && how.mayOmit?.(attribute)) return true;
  const { level } = how;
  const omitted = level === "reply" && isNull(second ?? null);
  if (omitted && mayBeLeftOut(attribute, first)) return true;

  const a = level === "exact" ? first : withImplied(attribute, first);
  const b = omitted ? meantByNull(attribute) : level === "exact" ? (second ?? null) : withImplied(attribute, second);
  if (isUnknown(a) || isUnknown(b)) return false;
  if (isNull(a) || isNull(b)) return likeNull(attribute, isNull(a) ? b : a, how);
  if (sameContents(attribute, a, b, how)) return true;
  if (!attribute.hasEquivalents || level === "exact") return false;
  const whole = how.complete?.(attribute, b, a) ?? b;
  return declaredEquivalent(attribute, filledFrom(attribute, a, whole, how), whole);
}

/** Finds the same element in two lists, sets or tuples. */
export const pairElements = (
  attribute: Attribute,
  sides: Sides,
  passes: readonly Comparison[],
  rest = false,
): Partners => pairElementsBy(alike, attribute, sides, passes, rest);

/** The value, or the default that a null stands for. */
export const withImplied = (attribute: Attribute, value: Value | undefined = null): Value =>
  attribute.impliedDefault && isNull(value) ? defaultOf(attribute) : value;

/** Whether an API may answer null for this value, although null does not mean it. */
function mayBeLeftOut(attribute: Attribute, value: Value): boolean {
  const { spec, omits } = attribute;
  if (!spec.default) return isEmpty(attribute, value) || value === zeroOf(attribute);
  return omits !== "defaults" && isZero(attribute, value);
}

/**
 * What an API means by null: what its `omits` says. Without that it is the default, but for the false and the empty
 * that so many APIs leave out.
 */
export function meantByNull(attribute: Attribute): Value {
  const { spec, kind, element, impliedDefault, omits } = attribute;
  if (spec.block === "group") return new Map(Array.from(attribute.members.keys(), (name) => [name, null]));
  if (!spec.default || impliedDefault || omits === "defaults") return defaultOf(attribute);
  if (element) return kind === "map" ? new Map() : [];
  if (omits === "zeros" && kind === "string") return "";
  return zeroOf(attribute) ?? (kind === "bool" ? false : defaultOf(attribute));
}

function likeNull(attribute: Attribute, value: Value, { level }: Comparison): boolean {
  if (level === "reply") return isBlank(attribute, withoutUnknowns(value));
  return level === "meaning" ? isEmpty(attribute, value) : isNull(value);
}

function sameContents(attribute: Attribute, a: Value, b: Value, how: Comparison): boolean {
  const { element, members, kind, spec } = attribute;
  const { level } = how;
  if (!isList(a) && !isMembers(a)) {
    if (holdsUnknown(a) || holdsUnknown(b)) return false;
    if (equal(attribute.type, a, b)) return true;
    if (how.losslessly && (kind === "number" || kind === "dynamic")) {
      return equal(attribute.type, withShortForms(a), withShortForms(b));
    }
    const [x, y] = [scalarKey(attribute, a), scalarKey(attribute, b)];
    return level !== "exact" && (how.folded ? fold(x) === fold(y) : x === y);
  }
  if (!element) {
    if (kind === "union" && !sameChoice(attribute, a, b, how)) return false;
    return members.entries().every(([name, member]) => alike(member, childAt(a, name) ?? null, childAt(b, name), how));
  }
  if (isList(a) && isList(b)) {
    if (a.length !== b.length) return false;
    const unordered = kind === "set" || (spec.key !== undefined && (level === "meaning" || level === "reply"));
    if (unordered && a.length > 1) return new HashedSearch(alike, a, b).pass(element, how).done;
    return a.every((item, index) => alike(element, item, b[index] ?? null, how));
  }
  const keys = new Set([...childrenOf(a), ...childrenOf(b)].map(([key]) => key));
  return keys.values().every((key) => {
    const [x, y] = [childAt(a, key), childAt(b, key)];
    return x === undefined || y === undefined ? level === "reply" && isNull(x ?? y ?? null) : alike(element, x, y, how);
  });
}

/** Which member is set is a union's whole meaning, so there an empty value is not the same as none. */
function sameChoice(union: Attribute, a: Value, b: Value, { level }: Comparison): boolean {
  const [[chosen], others] = [choicesOf(union, a), choicesOf(union, b)];
  return others.length === 0 ? chosen === undefined || level === "reply" : others.includes(chosen ?? "");
}

/** Whether the attribute's own `.equivalent()` holds, or its `.convert()` makes one of both. They must be set and known. */
export function declaredEquivalent(attribute: Attribute, a: Value, b: Value): boolean {
  const { equivalent, convert } = attribute.spec;
  if (!attribute.hasEquivalents || isNull(a) || isNull(b) || holdsUnknown(a) || holdsUnknown(b)) return false;
  if (equivalent?.(toUnconverted(attribute, a, "state"), toUnconverted(attribute, b, "state"))) return true;
  return Boolean(convert) && Bun.deepEquals(toPlain(attribute, a, "state"), toPlain(attribute, b, "state"));
}

/** `value` with its open parts taken from `source`. One that has no counterpart there stays open. */
export function filledFrom(attribute: Attribute, value: Value, source: Value | undefined, how: Comparison): Value {
  if (source === undefined || !how.isOpen || !holdsUnknown(value)) return value;
  if (how.isOpen(value)) return source;
  const partners = isList(value) && isList(source) ? counterparts(attribute, [value, source], how) : undefined;
  return mapChildren(value, (child, key) => {
    const from = partners ? partners[Number(key)] : key;
    const counterpart = from === undefined ? undefined : childAt(source, from);
    return filledFrom(childOf(attribute, key) ?? attribute, child, counterpart, how);
  });
}

/** A predicate on a whole collection does not say which element is which, and no element may get another's id. */
function counterparts(attribute: Attribute, sides: Sides, how: Comparison): Partners {
  const passes = [how, { ...how, folded: true }];
  const unordered = { ...attribute, kind: "set" } as const;
  const single = pairElements(unordered, sides, passes).filter((partner) => partner === undefined).length;
  return single > 1 ? pairElements(attribute, sides, passes) : pairElements(unordered, sides, passes, true);
}
