import { childrenOf, isMembers, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import { Assignment } from "./assignment.ts";
import type { Alike, Comparison } from "./comparison.ts";
import { type Blur, fingerprint } from "./fingerprint.ts";

/** One way of looking for partners. */
interface Search extends Blur {
  readonly attribute: Attribute;
  /** The attributes that each wanted value leaves open. */
  readonly open: readonly (readonly Attribute[])[];
  fits(index: number, offer: number): boolean;
}

/** Finds for each wanted value an offered one that is alike. Values are hashed, so the cost is linear. */
export class HashedSearch extends Assignment {
  constructor(
    readonly alike: Alike,
    readonly wanted: readonly Value[],
    readonly offered: readonly Value[],
  ) {
    super(wanted.length, offered.length);
  }

  /** Pairs what is still single. Passes go from the strictest comparison to the loosest. */
  pass(attribute: Attribute, how: Comparison): this {
    if (this.done) return this;
    const { alike, wanted, offered } = this;
    const { isOpen, mayOmit } = how;
    const open = isOpen ? wanted.map((value) => partsWhere(attribute, value, (part = null) => isOpen(part))) : [];
    const omitted = mayOmit
      ? offered.flatMap((value) => partsWhere(attribute, value, (part, of) => part === undefined && mayOmit(of)))
      : [];
    const search = {
      attribute,
      open,
      folded: Boolean(how.folded),
      skip: new Set([...(how.skip ?? []), ...omitted]),
      fits: (index: number, offer: number) => alike(attribute, wanted[index] ?? null, offered[offer] ?? null, how),
    };
    this.#search({ ...search, equivalents: "fold" });
    // Most predicates ignore only case or punctuation. For any other, the values that are left have to be tried.
    if (attribute.holds.equivalent && how.level !== "exact" && !this.done) {
      this.#search({ ...search, equivalents: "skip" });
    }
    return this;
  }

  /** Sorts both sides by the parts that no value leaves open. That nearly always leaves one of each in a bucket. */
  #search(search: Search): void {
    const coarse = without(search, search.open.flat());
    const offers = buckets(coarse, this.offered, [...this.offered.keys()].reverse());
    for (const [hash, indexes] of buckets(coarse, this.wanted, this.wanted.keys())) {
      const stack = offers.get(hash) ?? [];
      if (!indexes.some((index) => this.isSingle(index)) || !stack.some((offer) => this.isFree(offer))) continue;
      if (indexes.length === 1) this.take(indexes[0] ?? 0, stack, search.fits);
      else this.#share(search, indexes, stack);
    }
  }

  /** Shares out one bucket's offers among values that may each leave different parts open. */
  #share(search: Search, indexes: readonly number[], offers: readonly number[]): void {
    const openAt = (index = 0): readonly Attribute[] => search.open[index] ?? [];
    const groups = Map.groupBy(indexes, (index) => String(openAt(index).map(({ path }) => path.join("."))));
    const candidates = new Map<number, readonly number[]>();
    // Values that leave the least open choose first.
    for (const group of [...groups.values()].sort((a, b) => openAt(a[0]).length - openAt(b[0]).length)) {
      const fine = without(search, openAt(group[0]));
      const offered = buckets(fine, this.offered, offers);
      for (const [hash, wanting] of buckets(fine, this.wanted, group)) {
        const found = offered.get(hash) ?? [];
        const stack = [...found];
        for (const index of wanting) {
          candidates.set(index, found);
          if (this.isSingle(index)) this.take(index, stack, search.fits);
        }
      }
    }
    // With open parts, a value may have taken the only offer that suits another.
    if (search.equivalents === "skip" || !indexes.some((index) => openAt(index).length > 0)) return;
    const suitable = (index: number): number[] =>
      (candidates.get(index) ?? []).filter((offer) => search.fits(index, offer));
    for (const index of indexes) if (this.isSingle(index) && !this.done) this.makeRoom(index, suitable);
  }
}

const without = (search: Search, parts: readonly Attribute[]): Search => ({
  ...search,
  skip: search.skip.union(new Set(parts)),
});

const buckets = (search: Search, values: readonly Value[], indexes: Iterable<number>): Map<string, number[]> =>
  Map.groupBy(indexes, (index) => fingerprint(search.attribute, values[index] ?? null, search));

/** The attributes of the parts that pass `test`, which is given `undefined` for a member that is left out. */
function partsWhere(
  root: Attribute,
  whole: Value,
  test: (value: Value | undefined, attribute: Attribute) => boolean,
): Attribute[] {
  const found = new Set<Attribute>();
  const visit = (attribute: Attribute, value: Value | undefined): void => {
    if (test(value, attribute)) {
      found.add(attribute);
    } else if (isMembers(value) && !attribute.element) {
      for (const [name, member] of attribute.members) visit(member, value.get(name));
    } else {
      for (const [key, child] of childrenOf(value)) visit(childOf(attribute, key) ?? attribute, child);
    }
  };
  visit(root, whole);
  return [...found];
}
