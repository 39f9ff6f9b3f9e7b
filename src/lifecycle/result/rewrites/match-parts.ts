/** Finds which part of one form of a value is which part of another, although each may have been rewritten or moved. */
import { alike } from "../../../schema/compare/compare.ts";
import { fold } from "../../../schema/compare/fingerprint.ts";
import type { Partners, Sides } from "../../../schema/compare/pair-elements.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, childrenOf, isList, isMembers, isUnknown, type Members, type Value } from "../../../values/value.ts";
import { type Feature, featuresOf, TIE_BREAKER, textOf } from "./features.ts";
import { hasEntries, isOrdered, meaningOf, partOf } from "./meaning.ts";
import { Pairing } from "./pairing.ts";

export type Key = string | number;

/** For each key of the first value that has a counterpart, its key in the second. */
export type Matches = ReadonlyMap<Key, Key>;

/** For the meaning of an element, what the API is known to make of it. */
export type KnownRewrites = ReadonlyMap<string, string>;

export function matchParts(
  attribute: Attribute,
  first: Value | undefined,
  second: Value | undefined,
  known?: KnownRewrites,
): Matches {
  if (isMembers(first) && isMembers(second)) return matchKeys(attribute, first, second);
  if (!isList(first) || !isList(second)) return new Map();
  if (!hasEntries(attribute) || staysInPlace(attribute, first, second))
    return new Map(first.map((_, index) => [index, index]));
  return matchElements(attribute, new Pairing(first, second), known);
}

/** For each element of the first list, its position in the second. */
export function pairRewritten(collection: Attribute, [first, second]: Sides): Partners {
  const matches = matchParts(collection, first, second);
  return first.map((_, index) => (matches.has(index) ? Number(matches.get(index)) : undefined));
}

/** The counterpart in `other` of the part at `key`, or `undefined` if there is none. */
export function counterpart(matches: Matches, key: Key | undefined, other: Value | undefined): Value | undefined {
  const otherKey = key === undefined ? undefined : matches.get(key);
  return otherKey === undefined ? undefined : childAt(other, otherKey);
}

/** The parts of `second` that nothing matches. */
export function unmatchedParts(matches: Matches, second: Value | undefined): [Key, Value][] {
  const taken = new Set(matches.values());
  return [...childrenOf(second)].filter(([key]) => !taken.has(key));
}

/** A list that has come back as it was sent, but for what was unknown. */
function staysInPlace(list: Attribute, first: readonly Value[], second: readonly Value[]): boolean {
  const mayHoldUnknowns = list.holds.computed && isOrdered(list);
  return mayHoldUnknowns && alike(list, first, second, { level: "reply", isOpen: isUnknown });
}

/** Some APIs change the case of a map's keys. */
function matchKeys(attribute: Attribute, first: Members, second: Members): Matches {
  const matches = new Map<Key, Key>();
  const spare = new Map<string, string>();
  for (const key of second.keys()) {
    if (first.has(key)) matches.set(key, key);
    else if (hasEntries(attribute)) spare.set(key.toLowerCase(), key);
  }
  for (const key of first.keys()) {
    const recased = spare.get(key.toLowerCase());
    if (recased === undefined || matches.has(key)) continue;
    matches.set(key, recased);
    spare.delete(key.toLowerCase());
  }
  return matches;
}

/** The surest sign is tried first. Each later one gets only the elements that are still single. */
function matchElements(collection: Attribute, pairing: Pairing, known: KnownRewrites | undefined): Matches {
  const element = partOf(collection, 0);
  const meaning = (value: Value): string => meaningOf(element, value);
  const folded = (value: Value): string => fold(meaning(value));
  const { key } = collection.spec;

  if (element.holds.computed) {
    // Elements that mean the same may still differ in what the API has given them, such as ids.
    const features = (value: Value): Feature[] => [...featuresOf(element, value, "")];
    pairing.byText((value) => meaning(value) + textOf(features(value)));
    pairing.byText((value) => meaning(value) + textOf(features(value).filter(({ weight }) => weight > TIE_BREAKER)));
  }
  if (known) pairing.byText((value) => known.get(meaning(value)), meaning);
  if (key !== undefined) {
    const keyMeaning = (value: Value): string => meaningOf(partOf(element, key), childAt(value, key));
    pairing.byText(keyMeaning);
    pairing.byText((value) => fold(keyMeaning(value)));
    pairing.byText(meaning);
    pairing.bySharedFeatures((value) => [...featuresOf(partOf(element, key), childAt(value, key) ?? null, "")]);
  }
  pairing.byText(meaning);
  pairing.byText(folded);
  pairing.bySharedFeatures((value) => [...featuresOf(element, value, "")]);
  pairing.byContainment(folded);
  pairing.inOrder();
  return pairing.matches;
}
