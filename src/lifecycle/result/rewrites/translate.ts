/** Goes between the two forms of a value: the one that was configured, and the one that the API keeps. */
import { isMask } from "../../../schema/compare/masks.ts";
import { mixesTypes } from "../../../schema/convert/dynamic-types.ts";
import { isLeftToProvider, unsetOf } from "../../../schema/convert/unset-and-empty.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isMembers,
  mapChildren,
  type Value,
} from "../../../values/value.ts";
import { counterpart, type Key, matchParts, unmatchedParts } from "./match-parts.ts";
import {
  closed,
  FREE_PART,
  hasEntries,
  isContainer,
  isRoundTripped,
  meansNothing,
  needsOpening,
  opened,
  partOf,
  sameMeaning,
} from "./meaning.ts";

type Part = readonly [key: Key, value: Value];

/** A container of the same kind as `like`, with these parts. */
export function rebuilt(attribute: Attribute, like: Value, parts: readonly Part[]): Value {
  const value = isList(like) ? parts.map(([, part]) => part) : new Map(parts.map(([key, part]) => [`${key}`, part]));
  // Dynamic values of several types in one collection would crash Terraform.
  return mixesTypes(attribute, value) ? like : value;
}

export const sameKindOfContainer = (a: Value | undefined, b: Value | undefined): boolean =>
  (isList(a) && isList(b)) || (isMembers(a) && isMembers(b));

/** Does `work` on the inside of free-form values. A result that means what one of them does gets its exact text. */
function insideFreeForm(attribute: Attribute, values: readonly Value[], work: (...trees: Value[]) => Value): Value {
  const [first = null] = values;
  if (holdsUnknown(first)) return first;
  const trees = values.map((value) => opened(attribute, value));
  const result = work(...trees);
  const original = values[trees.findIndex((tree) => sameMeaning(FREE_PART, tree, result))];
  return original === undefined ? closed(attribute, result) : original;
}

/**
 * `from` and `to` are two forms of one value. Each part of `value` that is still as in `from` gets its form in `to`.
 * Every other part has really changed, and stays as it is.
 */
export function translate(attribute: Attribute, value: Value, from: Value, to: Value): Value {
  if (sameMeaning(attribute, from, to)) return value;
  if (needsOpening(attribute)) {
    return insideFreeForm(attribute, [value, to, from], (tree, target, source) =>
      translate(FREE_PART, tree, source, target),
    );
  }

  const unchanged = isStillAs(attribute, value, from);
  // Computed values are no part of the meaning, and those in `value` are the newer ones.
  const hasOwnParts = attribute.holds.computed || attribute.holds.unreadable;
  if (unchanged && !(hasOwnParts && sameKindOfContainer(value, to))) return to;

  const source = orEmpty(attribute, from, value);
  const target = orEmpty(attribute, to, value);
  if (!sameKindOfContainer(value, source) || !sameKindOfContainer(value, target)) return unchanged ? to : value;
  return translateParts(attribute, value, source, target);
}

/** A value that holds an unknown never counts as unchanged, since only an apply can fill that in. */
const isStillAs = (attribute: Attribute, value: Value, from: Value): boolean =>
  sameMeaning(attribute, value, from) && !holdsUnknown(value);

/** Null stands for a collection without entries, where `like` is a collection. */
export function orEmpty(attribute: Attribute, value: Value, like: Value | undefined): Value {
  if (value !== null || !hasEntries(attribute) || !isContainer(like)) return value;
  return isList(like) ? [] : new Map();
}

function translateParts(attribute: Attribute, value: Value, from: Value, to: Value): Value {
  const inFrom = matchParts(attribute, value, from);
  const inTo = matchParts(attribute, from, to);

  const known: Part[] = [];
  const added: Part[] = [];
  for (const [key, child] of childrenOf(value)) {
    const part = partOf(attribute, key);
    const fromKey = inFrom.get(key);
    const toKey = fromKey === undefined ? undefined : inTo.get(fromKey);
    const source = counterpart(inFrom, key, from) ?? null;
    if (toKey !== undefined) known.push([toKey, translate(part, child, source, childAt(to, toKey) ?? null)]);
    // A part that only `from` has goes, unless it has changed.
    else if (fromKey === undefined || !isStillAs(part, child, source)) added.push([key, child]);
  }
  known.push(...unmatchedParts(inTo, to));

  // An order that differs from the one in `from` is a change too, so then the elements stay where they are.
  if (isList(value) && keepsOrder(value, inFrom)) known.sort(([a], [b]) => Number(a) - Number(b));
  return rebuilt(attribute, value, [...known, ...added]);
}

function keepsOrder(list: readonly Value[], matches: ReadonlyMap<Key, Key>): boolean {
  const positions = list.map((_, index) => matches.get(index)).filter((position) => position !== undefined);
  return positions.every((position, index) => index === 0 || position > (positions[index - 1] ?? 0));
}

/** The API's form, with the configured value wherever the API hides it: behind a mask, as a hash or by leaving it out. */
export function revealed(attribute: Attribute, kept: Value, configured: Value): Value {
  if (!isRoundTripped(attribute)) return kept;
  if (attribute.sensitive || isMask(kept) || meansNothing(attribute, kept)) return configured;
  if (needsOpening(attribute)) {
    return insideFreeForm(attribute, [kept, configured], (tree, other) => revealed(FREE_PART, tree, other));
  }
  if (!isContainer(kept)) return kept;

  const matches = matchParts(attribute, kept, configured);
  const parts: Part[] = [];
  for (const [key, child] of childrenOf(kept)) {
    const part = partOf(attribute, key);
    const own = counterpart(matches, key, configured);
    if (own !== undefined) parts.push([key, revealed(part, child, own)]);
    else if (!isMask(child)) parts.push([key, isContainer(child) ? revealed(part, child, unsetOf(part)) : child]);
    else if (!hasEntries(attribute)) parts.push([key, null]);
  }
  const leftOut = sameKindOfContainer(kept, configured) ? unmatchedParts(matches, configured) : [];
  return rebuilt(attribute, kept, [...parts, ...leftOut]);
}

/** `value` without the parts that none of `wanted` has, wherever a change would replace the object. */
export function withoutUnwanted(attribute: Attribute, value: Value, wanted: Value[], outerReplaces: boolean): Value {
  const replaces = outerReplaces || Boolean(attribute.spec.replace);
  if (!isRoundTripped(attribute) || !(replaces || attribute.holds.replace) || meansNothing(attribute, value))
    return value;
  if (replaces && wanted.every((other) => isUnset(attribute, other))) return wanted[0] ?? null;
  if (needsOpening(attribute)) {
    return insideFreeForm(attribute, [value, ...wanted], (tree, ...others) =>
      withoutUnwanted(FREE_PART, tree, others, replaces),
    );
  }
  if (!isContainer(value)) return value;

  const sides = wanted.map((other) => ({ other, matches: matchParts(attribute, value, other) }));
  const parts: Part[] = [];
  for (const [key, child] of childrenOf(value)) {
    const counterparts = sides.map(({ other, matches }) => counterpart(matches, key, other));
    const present = counterparts.filter((part) => part !== undefined);
    const part = partOf(attribute, key);
    if (present.length > 0) parts.push([key, withoutUnwanted(part, child, present, replaces)]);
    else if (!replaces || !hasEntries(attribute)) parts.push([key, child]);
  }
  return rebuilt(attribute, value, parts);
}

/** An object that holds only computed values means nothing, but it is set. */
const isUnset = (attribute: Attribute, value: Value): boolean =>
  meansNothing(attribute, value) && (hasEntries(attribute) || !isContainer(value));

/** A value of state, with null for each part that `config` leaves to the API. */
export function withoutChosen(attribute: Attribute, value: Value, config: Value | undefined): Value {
  if (!attribute.holds.computed || !attribute.configurable || config === undefined) return value;
  if (attribute.spec.computed && isLeftToProvider(attribute, config)) return null;
  // Terraform orders a set by its contents, so it is not known which element of the configuration is which.
  if (attribute.kind === "set") return value;
  return mapChildren(value, (child, key) => withoutChosen(partOf(attribute, key), child, childAt(config, key)));
}
