import type { Attribute } from "../../schema/define/attribute.ts";
import { equal, valueKey } from "../../values/equal.ts";
import { childAt, type Value } from "../../values/value.ts";
import { withSortedSets } from "../tester/values.ts";
import { borrowing, edited, reductions, sizeOf, variations } from "./variations.ts";

/** Configurations that are applied in turn to one object. */
export type Scenario = readonly Value[];

export const keyOf = (root: Attribute, scenario: Scenario): string =>
  scenario.map((config) => valueKey(root.type, config)).join("\n");

const differing = (root: Attribute, [a, b = a]: Scenario): string[] =>
  [...root.members]
    .filter(([name, { type }]) => !equal(type, childAt(a, name) ?? null, childAt(b, name) ?? null))
    .map(([name]) => name);

const tidy = (root: Attribute, scenario: Scenario): Scenario =>
  (differing(root, scenario).length > 0 ? scenario : scenario.slice(0, 1)).map((config) =>
    withSortedSets(root, config),
  );

/** Everything to try, simplest first, each once. */
export function scenariosFor(root: Attribute, samples: readonly Value[], keep: readonly string[]): Scenario[] {
  const pairs = samples.flatMap((from) => samples.map((to) => [from, to] as const));
  const all: Scenario[] = [
    ...samples.map((sample) => [sample]),
    ...pairs,
    // One attribute at a time: a replacement, or a change to another attribute, can hide a faulty update.
    ...pairs.flatMap(([from, to]) =>
      differing(root, [from, to]).map((name) => [from, edited(from, borrowing(name, to))]),
    ),
    ...samples.flatMap((sample) =>
      Array.from(variations(root, sample, keep), (edit) => edited(sample, edit)).flatMap((varied) => [
        [sample, varied],
        [varied, sample],
      ]),
    ),
  ];
  return [...new Map(all.map((scenario) => tidy(root, scenario)).map((one) => [keyOf(root, one), one])).values()];
}

function* candidates(root: Attribute, scenario: Scenario, keep: readonly string[]): Generator<Scenario> {
  const [from = null, to = null] = scenario;
  if (scenario.length > 1) yield* [[to], [from]];
  for (const [index, config] of scenario.entries()) {
    for (const edit of reductions(root, config, keep)) {
      yield scenario.map((each) => edited(each, edit));
      yield scenario.with(index, edited(config, edit));
    }
  }
  for (const name of differing(root, scenario)) yield [from, edited(to, borrowing(name, from))];
}

/** Scenarios one step simpler than this one: with fewer applies, else fewer changed attributes, else less written. */
export function simpler(root: Attribute, scenario: Scenario, keep: readonly string[]): Scenario[] {
  const size = (one: Scenario): number => one.reduce<number>((sum, config) => sum + sizeOf(config), 0);
  const compare = (a: Scenario, b: Scenario): number =>
    a.length - b.length || differing(root, a).length - differing(root, b).length || size(a) - size(b);
  return Array.from(candidates(root, scenario, keep), (one) => tidy(root, one))
    .filter((one) => compare(one, scenario) < 0)
    .sort(compare);
}
