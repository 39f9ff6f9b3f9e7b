import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isMembers,
  isNull,
  isUnknown,
  type Value,
} from "../values/value.ts";
import { type Attribute, childOf } from "./attribute.ts";
import { type Comparison, countsAsNull, fingerprint, isUnordered } from "./fingerprint.ts";
import { defaultOf } from "./from-plain.ts";
import { toPlain } from "./to-plain.ts";

export const SPELLING: Comparison = { level: "spelling" };
export const MEANING: Comparison = { level: "meaning" };
export const REPLY: Comparison = { level: "reply" };

/** Whether the attribute's own `.equivalent()` holds. It is only ever asked about two set and known values. */
export function declaredEquivalent(attribute: Attribute, a: Value, b: Value): boolean {
  const { equivalent } = attribute.spec;
  if (!equivalent || isNull(a) || isNull(b) || holdsUnknown(a) || holdsUnknown(b)) return false;
  return equivalent(toPlain(attribute, a, "state"), toPlain(attribute, b, "state"));
}

/** Whether two values differ in nothing that matters to the comparison. */
export function alike(attribute: Attribute, first: Value, second: Value, how: Comparison): boolean {
  if (how.skip?.has(attribute) || (first === second && typeof first !== "object")) return true;
  if (fingerprint(attribute, first, how) === fingerprint(attribute, second, how)) return true;
  if (!attribute.holds.equivalent) return false;

  const [a = null, b = null] = [first, second].map((value) =>
    attribute.impliedDefault && isNull(value) ? defaultOf(attribute) : value,
  );
  if (declaredEquivalent(attribute, a, b)) return true;
  if (isUnknown(a) || isUnknown(b) || countsAsNull(attribute, a, how) || countsAsNull(attribute, b, how)) return false;
  if (isList(a) && isList(b) && a.length !== b.length) return false;
  if (isList(a) && isList(b) && attribute.element && isUnordered(attribute, how)) {
    const pairing = new Pairing(attribute.element, a, b);
    pairing.pass(how);
    return !pairing.partners.includes(undefined);
  }
  if (!isList(a) && !isMembers(a)) return false;
  const fits = (value: Value, key: string | number): boolean => {
    const [child, x, y] = [childOf(attribute, key), childAt(a, key), childAt(b, key)];
    if (!child || (attribute.element && (x === undefined || y === undefined))) return false;
    // Members that both sides have were compared on the first walk.
    return (value === b && x !== undefined) || alike(child, x ?? null, y ?? null, how);
  };
  return [a, b].every((value) => Iterator.from(childrenOf(value)).every(([key]) => fits(value, key)));
}

/** Finds for each wanted value an offered one that is alike, using each offer once. */
export class Pairing {
  /** For each wanted value, the index of its offer. */
  readonly partners: (number | undefined)[];
  readonly #free: Set<number>;

  constructor(
    readonly attribute: Attribute,
    readonly wanted: readonly Value[],
    readonly offered: readonly Value[],
  ) {
    this.partners = wanted.map(() => undefined);
    this.#free = new Set(offered.keys());
  }

  /** Pairs what is still single among the wanted values at `indexes`. */
  pass(how: Comparison, indexes: readonly number[] = [...this.wanted.keys()]): void {
    this.#hash(how, indexes);
    if (!this.attribute.holds.equivalent) return;
    // An author's predicate cannot be hashed. Most ignore case or punctuation, which narrows the search to one offer.
    this.#hash({ ...how, custom: "fold" }, indexes, how);
    this.#hash({ ...how, custom: "skip" }, indexes, how);
  }

  /** Pairs everything that is left, in order. */
  rest(): void {
    const free = this.#free.values();
    for (const index of this.wanted.keys()) this.partners[index] ??= free.next().value;
    this.#free.clear();
  }

  #hash(how: Comparison, indexes: readonly number[], confirm?: Comparison): void {
    const single = indexes.filter((index) => this.partners[index] === undefined);
    if (single.length === 0) return;
    const { attribute, wanted, offered } = this;
    // Last first, so that taking the earliest offer is a pop.
    const buckets = Map.groupBy([...this.#free].reverse(), (index) =>
      fingerprint(attribute, offered[index] ?? null, how),
    );
    for (const index of single) {
      const value = wanted[index] ?? null;
      const bucket = buckets.get(fingerprint(attribute, value, how)) ?? [];
      const at = bucket.findLastIndex((offer) => !confirm || alike(attribute, value, offered[offer] ?? null, confirm));
      const [offer] = at < 0 ? [] : bucket.splice(at, 1);
      if (offer === undefined) continue;
      this.partners[index] = offer;
      this.#free.delete(offer);
    }
  }
}
