/** The ways to pair the elements of two lists. `match-parts.ts` says which is tried first. */
import type { Value } from "../../../values/value.ts";
import type { Feature } from "./features.ts";

/** A feature that more elements than this share tells none of them apart. Skipping it keeps the cost linear. */
const MAX_SHARERS = 50;

/** Looking for one text inside another takes every pair, so it is done only while there are few. */
const MAX_PAIRS = 100_000;

const totalWeight = (features: readonly Feature[]): number =>
  Math.round(features.reduce((sum, feature) => sum + feature.weight, 0));

/** Two elements that may be one. */
interface Candidate {
  readonly first: number;
  readonly second: number;
  readonly score: number;
  readonly sizeGap: number;
  readonly distance: number;
}

/** Two lists whose elements are being paired, each at most once. */
export class Pairing {
  readonly matches = new Map<number, number>();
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

  /** Pairs the elements that have most in common. Among equals, those closest in size win, then those closest in place. */
  bySharedFeatures(allFeatures: (value: Value) => Feature[]): void {
    if (this.#done) return;
    // A long list inside an element must not make it like every other by repeating a feature.
    const features = (value: Value): Feature[] => [
      ...new Map(allFeatures(value).map((feature) => [feature.text, feature])).values(),
    ];
    const seconds = new Map(this.#seconds.entries().map(([index, value]) => [index, features(value)]));
    const offered = [...seconds].flatMap(([index, all]) => all.map((feature) => ({ ...feature, index })));
    const sharers = Map.groupBy(offered, ({ text }) => text);

    const candidates: Candidate[] = [];
    for (const [first, value] of this.#firsts) {
      const own = features(value);
      const scores = new Map<number, number>();
      for (const { text, weight } of own) {
        const others = sharers.get(text) ?? [];
        if (others.length > MAX_SHARERS) continue;
        for (const other of others) {
          // The shorter text has the heavier words. If the longer has them all, it counts as much as an equal one.
          scores.set(other.index, (scores.get(other.index) ?? 0) + Math.max(weight, other.weight));
        }
      }
      for (const [second, score] of scores) {
        const sizeGap = Math.abs(totalWeight(own) - totalWeight(seconds.get(second) ?? []));
        candidates.push({ first, second, score, sizeGap, distance: Math.abs(first - second) });
      }
    }

    candidates.sort((a, b) => b.score - a.score || a.sizeGap - b.sizeGap || a.distance - b.distance);
    for (const { first, second } of candidates) this.#join(first, second);
  }

  /** Pairs whatever is still single, as if all gave the same text. */
  inOrder(): void {
    this.byText(() => "");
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
