import { type Attribute, childOf, descendants } from "../schema/attribute.ts";
import { Pairing } from "../schema/compare.ts";
import type { Comparison } from "../schema/fingerprint.ts";
import { childAt, childrenOf, isMembers, type Value } from "../values/value.ts";

export interface Matching {
  readonly level: Comparison["level"];
  /** Which parts of a wanted element are still open, and so match anything. */
  isOpen(value: Value): boolean;
  /** Also pairs set elements that differ only in computed values, or in members that the offers leave out. */
  readonly loosely?: boolean;
  /** Pairs whatever is left in order. */
  readonly rest?: boolean;
}

/** For each wanted element of a list, set or tuple, the index of the offered one that is the same element. */
export function matchElements(
  { kind, element, spec }: Attribute,
  wanted: readonly Value[],
  offered: readonly Value[],
  { level, isOpen, loosely, rest }: Matching,
): (number | undefined)[] {
  const { key } = spec;
  const keyAttribute = key === undefined ? undefined : element?.members.get(key);
  let pairing: Pairing;
  if (key !== undefined && keyAttribute) {
    const keys = (items: readonly Value[]): Value[] => items.map((item) => childAt(item, key) ?? null);
    pairing = new Pairing(keyAttribute, keys(wanted), keys(offered));
    pairing.pass({ level: "spelling" });
    pairing.pass({ level });
  } else if (kind === "set" && element) {
    pairing = new Pairing(element, wanted, offered);
    const groups = groupByOpenParts(element, wanted, isOpen);
    for (const { open, indexes } of groups) pairing.pass({ level, skip: open }, indexes);
    if (loosely && pairing.partners.includes(undefined)) {
      const vague = new Set(descendants(element).filter(({ computed }) => computed));
      for (const offer of offered) collect(element, offer, (value) => value === undefined, vague);
      for (const { open, indexes } of groups) pairing.pass({ level, skip: open.union(vague) }, indexes);
    }
  } else {
    return wanted.map((_, index) => (index < offered.length ? index : undefined));
  }
  if (rest) pairing.rest();
  return pairing.partners;
}

/** Elements with the same open parts can be hashed alike. The most specific groups choose first. */
function groupByOpenParts(element: Attribute, items: readonly Value[], isOpen: Matching["isOpen"]): Group[] {
  const groups = new Map<string, Group>();
  for (const [index, item] of items.entries()) {
    const open = new Set<Attribute>();
    collect(element, item, (value) => value !== undefined && isOpen(value), open);
    const name = Array.from(open, ({ path }) => path.join("."))
      .sort()
      .join();
    const group = groups.get(name) ?? { open, indexes: [] };
    groups.set(name, group);
    group.indexes.push(index);
  }
  return [...groups.values()].sort((a, b) => a.open.size - b.open.size);
}

interface Group {
  readonly open: Set<Attribute>;
  readonly indexes: number[];
}

function collect(
  attribute: Attribute,
  value: Value | undefined,
  test: (value: Value | undefined) => boolean,
  found: Set<Attribute>,
): void {
  if (test(value)) {
    found.add(attribute);
  } else if (isMembers(value) && !attribute.element) {
    for (const [name, member] of attribute.members) collect(member, value.get(name), test, found);
  } else {
    for (const [key, child] of childrenOf(value)) collect(childOf(attribute, key) ?? attribute, child, test, found);
  }
}
