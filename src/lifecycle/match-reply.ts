import { type Attribute, descendants } from "../schema/attribute.ts";
import type { Comparison } from "../schema/compare.ts";
import { isUnknown, type Value } from "../values/value.ts";
import { matchElements, type Partners } from "./match.ts";

/** How the gaps in a handler's result are read. */
export type ReplyRules = Required<Pick<Comparison, "mayOmit" | "complete">>;

type Sides = readonly [base: readonly Value[], found: readonly Value[]];

/** Finds each element that Terraform sent among those that a handler returned. */
export function matchReply(attribute: Attribute, sides: Sides, rules: ReplyRules, rest: boolean): Partners {
  const { mayOmit, complete } = rules;
  const strict = { level: "reply", isOpen: isUnknown, complete } as const;
  if (attribute.spec.key !== undefined) return matchElements(attribute, sides, [strict, { ...strict, mayOmit }], rest);

  const inside = attribute.kind === "set" && attribute.element ? [...descendants(attribute.element)] : [];
  const readOnly = new Set(attribute.configurable ? inside.filter(({ configurable }) => !configurable) : []);
  const computed = new Set(inside.filter((part) => part.computed));
  // An element is still itself if its computed values have moved on, or if the result says less about it.
  const looser = [{ skip: readOnly }, { mayOmit }, { mayOmit, skip: readOnly }, { mayOmit, skip: computed }];
  return matchElements(attribute, sides, [strict, ...looser.map((more) => ({ ...strict, ...more }))], rest);
}

/** Whether a list that goes by position came back with the same elements in another order. */
export function onlyReordered(attribute: Attribute, sides: Sides, rules: ReplyRules): boolean {
  if (attribute.kind !== "list" || attribute.spec.key !== undefined) return false;
  const how = { level: "reply", isOpen: isUnknown, ...rules } as const;
  const partners = matchElements({ ...attribute, kind: "set" }, sides, [how]);
  return !partners.includes(undefined) && partners.some((at, index) => at !== index);
}
