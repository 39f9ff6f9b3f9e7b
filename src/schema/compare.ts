import { equal } from "../values/equal.ts";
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
} from "../values/value.ts";
import { type Attribute, childOf } from "./attribute.ts";
import { choicesOf, isBlank, isEmpty, isZero } from "./blank.ts";
import { fold, scalarKey } from "./fingerprint.ts";
import { defaultOf } from "./from-plain.ts";
import { matchElements, type Partners, type Sides } from "./match-elements.ts";
import { Pairing } from "./pairing.ts";
import { toPlain } from "./to-plain.ts";

/** How two values are compared. */
export interface Comparison {
  /**
   * Each level forgives what those before it do.
   * - `exact`: nothing but the order of a set.
   * - `spelling`: spellings of one value, such as JSON with other whitespace, or by `.equivalent()`.
   * - `meaning`: null for empty, and the order of keyed elements.
   * - `reply`: what APIs blur, such as null for an object with nothing in it. The second value is the API's.
   */
  readonly level: "exact" | "spelling" | "meaning" | "reply";
  /** Ignores case and punctuation. That is only a guess, good for telling which element is which. */
  readonly folded?: boolean;
  /** Attributes that are left out. */
  readonly skip?: ReadonlySet<Attribute>;
  /** Parts of the first value that are like anything. Any other unknown is like nothing. */
  readonly isOpen?: (value: Value) => boolean;
  /** Members that are like anything if the second value leaves them out. Any other is then null. */
  readonly mayOmit?: (member: Attribute) => boolean;
  /** Fills the gaps of the second value, so that it is fit to show to an `.equivalent()`. */
  readonly complete?: (attribute: Attribute, second: Value, first: Value) => Value;
}

export const SPELLING: Comparison = { level: "spelling" };
export const MEANING: Comparison = { level: "meaning" };
export const REPLY: Comparison = { level: "reply" };

/** Whether two values differ in nothing that matters to the comparison. */
export function alike(attribute: Attribute, first: Value, second: Value | undefined, how: Comparison): boolean {
  if (attribute.writeOnly || how.skip?.has(attribute) || how.isOpen?.(first)) return true;
  if (second === undefined && how.mayOmit?.(attribute)) return true;
  const { level } = how;
  const omitted = level === "reply" && isNull(second ?? null);
  if (omitted && (attribute.spec.default ? isZero : isEmpty)(attribute, first)) return true;

  const a = level === "exact" ? first : withImplied(attribute, first);
  const b = omitted ? meantByNull(attribute) : level === "exact" ? (second ?? null) : withImplied(attribute, second);
  if (isUnknown(a) || isUnknown(b)) return false;
  if (isNull(a) || isNull(b)) return likeNull(attribute, isNull(a) ? b : a, how);
  if (sameContents(attribute, a, b, how)) return true;
  if (!attribute.spec.equivalent || level === "exact") return false;
  const whole = how.complete?.(attribute, b, a) ?? b;
  return declaredEquivalent(attribute, filledFrom(attribute, a, whole, how), whole);
}

/** The value, or the default that a null stands for. */
export const withImplied = (attribute: Attribute, value: Value | undefined = null): Value =>
  attribute.impliedDefault && isNull(value) ? defaultOf(attribute) : value;

/** What an API means by null. It is the default, but for the false and the empty that so many APIs leave out. */
export function meantByNull(attribute: Attribute): Value {
  const { spec, kind, element, impliedDefault } = attribute;
  if (spec.block === "group") return new Map(Array.from(attribute.members.keys(), (name) => [name, null]));
  if (!spec.default || impliedDefault) return defaultOf(attribute);
  if (element) return kind === "map" ? new Map() : [];
  return kind === "bool" ? false : defaultOf(attribute);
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
    if (unordered && a.length > 1) return new Pairing(a, b).pass(element, how).done;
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

/** Whether the attribute's own `.equivalent()` holds. It is only ever asked about two set and known values. */
export function declaredEquivalent(attribute: Attribute, a: Value, b: Value): boolean {
  const { equivalent } = attribute.spec;
  if (!equivalent || isNull(a) || isNull(b) || holdsUnknown(a) || holdsUnknown(b)) return false;
  return Boolean(equivalent(toPlain(attribute, a, "state"), toPlain(attribute, b, "state")));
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
  const single = matchElements(unordered, sides, passes).filter((partner) => partner === undefined).length;
  return single > 1 ? matchElements(attribute, sides, passes) : matchElements(unordered, sides, passes, true);
}
