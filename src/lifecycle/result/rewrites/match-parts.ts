/** Finds which part of one form of a value is which part of another, although each may have been rewritten or moved. */
import { alike } from "../../../schema/compare/compare.ts";
import { fold } from "../../../schema/compare/fingerprint.ts";
import type { Partners, Sides } from "../../../schema/compare/pair-elements.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, childrenOf, isList, isMembers, isUnknown, type Members, type Value } from "../../../values/value.ts";
import { FREE_PART, hasEntries, isContainer, isOrdered, meaningOf, needsOpening, opened, partOf } from "./meaning.ts";

export type Key = string | number;

/** For each key of the first value that has a counterpart, its key in the second. */
export type Matches = ReadonlyMap<Key, Key>;

/** For the meaning of an element, what the API is known to make of it. */
export type KnownRewrites = ReadonlyMap<string, string>;

/** A leaf that more elements than this share tells none of them apart. Skipping it keeps the cost linear. */
const MAX_SHARERS = 50;

/** Looking for one text inside another takes every pair, so it is done only while there are few. */
const MAX_PAIRS = 100_000;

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
    const leaves = (value: Value): Leaf[] => [...leavesOf(element, value, "")];
    pairing.byText((value) => meaning(value) + textOf(leaves(value)));
    pairing.byText((value) => meaning(value) + textOf(leaves(value).filter(({ weight }) => weight > TIE_BREAKER)));
  }
  if (known) pairing.byText((value) => known.get(meaning(value)), meaning);
  if (key !== undefined) {
    const keyMeaning = (value: Value): string => meaningOf(partOf(element, key), childAt(value, key));
    pairing.byText(keyMeaning);
    pairing.byText((value) => fold(keyMeaning(value)));
    pairing.byText(meaning);
    pairing.bySharedLeaves((value) => [...leavesOf(partOf(element, key), childAt(value, key) ?? null, "")]);
  }
  pairing.byText(meaning);
  pairing.byText(folded);
  pairing.bySharedLeaves((value) => [...leavesOf(element, value, "")]);
  pairing.byContainment(folded);
  pairing.byText(() => "the next in order");
  return pairing.matches;
}

interface Leaf {
  /** Its place and its value. */
  readonly text: string;
  readonly weight: number;
}

/** A text says more about which element this is than a number or a flag does. */
const TEXT_WEIGHT = 3;

/** A plan may have a computed value only because of the element's position, so that counts for little. */
const TIE_BREAKER = 0.01;

const textOf = (leaves: readonly Leaf[]): string => JSON.stringify(leaves.map(({ text }) => text).sort());

function* leavesOf(attribute: Attribute, value: Value, place: string): Generator<Leaf> {
  if (needsOpening(attribute) && attribute.configurable)
    return yield* leavesOf(FREE_PART, opened(attribute, value), place);
  for (const [key, child] of childrenOf(value)) {
    const inner = typeof key === "string" ? `${place}.${key}` : place;
    const part = partOf(attribute, key);
    // An entry or an object says something by being there, even if it is empty.
    const isTelling = typeof key === "string" && (hasEntries(attribute) || (part.kind === "object" && child !== null));
    if (isTelling && part.configurable) yield { text: inner, weight: 1 };
    yield* leavesOf(part, child, inner);
  }
  if (isContainer(value) || value === null || isUnknown(value)) return;
  if (!attribute.configurable) return yield { text: `${place}=${String(value)}`, weight: TIE_BREAKER };

  const meaning = meaningOf(attribute, value).toLowerCase();
  if (!meaning) return;
  yield { text: `${place}=${meaning}`, weight: 1 };
  if (typeof value !== "string") return;

  // A text that the API has completed still has its words.
  const words = new Set(value.toLowerCase().match(/[\p{L}\p{N}]+/gu));
  for (const word of words) yield { text: `${place}~${word}`, weight: TEXT_WEIGHT / words.size };
}

/** Two lists whose elements are being paired, each at most once. */
class Pairing {
  readonly matches = new Map<Key, Key>();
  /** The elements that are still single, by their index. */
  readonly #firsts: Map<number, Value>;
  readonly #seconds: Map<number, Value>;

  constructor(first: readonly Value[], second: readonly Value[]) {
    this.#firsts = new Map(first.entries());
    this.#seconds = new Map(second.entries());
  }

  get #done(): boolean {
    return this.#firsts.size === 0 || this.#seconds.size === 0;
  }

  #join(first: number, second: number): void {
    if (!this.#firsts.has(first) || !this.#seconds.has(second)) return;
    this.#firsts.delete(first);
    this.#seconds.delete(second);
    this.matches.set(first, second);
  }

  /** Pairs elements that give the same text: at the same position if they can, and otherwise in order. */
  byText(ofFirst: (value: Value) => string | undefined, ofSecond = ofFirst): void {
    if (this.#done) return;
    const firsts = new Map(this.#firsts.entries().map(([index, value]) => [index, ofFirst(value)]));
    const seconds = new Map(this.#seconds.entries().map(([index, value]) => [index, ofSecond(value)]));
    for (const [index, text] of firsts) {
      if (text !== undefined && text === seconds.get(index)) this.#join(index, index);
    }

    const waiting = Map.groupBy([...this.#seconds.keys()].reverse(), (index) => seconds.get(index));
    for (const index of this.#firsts.keys()) {
      const text = firsts.get(index);
      const partner = text === undefined ? undefined : waiting.get(text)?.pop();
      if (partner !== undefined) this.#join(index, partner);
    }
  }

  /** Pairs the elements that have most in common. Among equals, those that stand closest win. */
  bySharedLeaves(allLeaves: (value: Value) => Leaf[]): void {
    if (this.#done) return;
    // A long list inside an element must not make it like every other by repeating a leaf.
    const leaves = (value: Value): Leaf[] => [...new Map(allLeaves(value).map((leaf) => [leaf.text, leaf])).values()];
    const offered = [...this.#seconds].flatMap(([index, value]) => leaves(value).map((leaf) => ({ ...leaf, index })));
    const sharers = Map.groupBy(offered, ({ text }) => text);

    const candidates: { first: number; second: number; score: number }[] = [];
    for (const [first, value] of this.#firsts) {
      const scores = new Map<number, number>();
      for (const { text, weight } of leaves(value)) {
        const others = sharers.get(text) ?? [];
        if (others.length > MAX_SHARERS) continue;
        // The shorter text has the heavier words. If the longer has them all, it counts as much as an equal one.
        for (const other of others)
          scores.set(other.index, (scores.get(other.index) ?? 0) + Math.max(weight, other.weight));
      }
      for (const [second, score] of scores) candidates.push({ first, second, score });
    }

    candidates.sort((a, b) => b.score - a.score || Math.abs(a.first - a.second) - Math.abs(b.first - b.second));
    for (const { first, second } of candidates) this.#join(first, second);
  }

  /** Pairs a text with its completed form, such as `www` with `www.shop.test`. */
  byContainment(text: (value: Value) => string): void {
    if (this.#done || this.#firsts.size * this.#seconds.size > MAX_PAIRS) return;
    const offered = Array.from(this.#seconds, ([index, value]) => ({ index, text: text(value) }));
    for (const [index, value] of this.#firsts) {
      const own = text(value);
      const free = offered.filter((other) => this.#seconds.has(other.index));
      const partner = free.find((other) => other.text.startsWith(own) || own.startsWith(other.text));
      const fallback = free.find((other) => other.text.includes(own) || own.includes(other.text));
      const chosen = partner ?? fallback;
      if (chosen) this.#join(index, chosen.index);
    }
  }
}
