import type { Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";
import type { Alike, Comparison } from "./comparison.ts";
import { HashedSearch } from "./hashed-search.ts";

export type Sides = readonly [wanted: readonly Value[], offered: readonly Value[]];

/** For each wanted element, the index of the offered one that is the same element. */
export type Partners = readonly (number | undefined)[];

/**
 * Finds the same element in two lists, sets or tuples: by its key if it has one, in a set by its contents, and otherwise
 * by its position. Exact matches come first, then each of `passes` in turn. `rest` pairs whatever is left, in order.
 */
export function pairElementsBy(
  alike: Alike,
  { kind, element, spec: { key } }: Attribute,
  [wanted, offered]: Sides,
  passes: readonly Comparison[],
  rest: boolean,
): Partners {
  if (!element || (kind === "list" && key === undefined)) {
    return wanted.map((_, index) => (index < offered.length ? index : undefined));
  }
  const pairing = new HashedSearch(alike, wanted, offered);
  const view = key === undefined ? element : keyView(element, key);
  for (const how of [{ ...passes[0], level: "exact" } as const, ...passes]) pairing.pass(view, how);
  // An element's own predicate may accept another spelling of its key.
  if (view !== element && element.hasEquivalents) for (const how of passes) pairing.pass(element, how);
  if (rest) pairing.rest();
  return pairing.partners;
}

/** The element's attribute, as if its key were its only member. */
const keyView = (element: Attribute, key: string): Attribute => ({
  ...element,
  spec: { kind: "object" },
  hasEquivalents: false,
  members: new Map(element.members.entries().filter(([name]) => name === key)),
  holds: element.members.get(key)?.holds ?? element.holds,
});

/** The offered indexes that nothing was paired with. */
export const unmatched = (offered: readonly Value[], partners: Partners): number[] => [
  ...new Set(offered.keys()).difference(new Set(partners)),
];
