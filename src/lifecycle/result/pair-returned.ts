import { pairElements } from "../../schema/compare/compare.ts";
import type { Comparison } from "../../schema/compare/comparison.ts";
import type { Partners, Sides } from "../../schema/compare/pair-elements.ts";
import { type Attribute, descendants } from "../../schema/define/attribute.ts";
import { isUnknown } from "../../values/value.ts";

/** How a handler's result is read. */
export interface PairingRules extends Required<Pick<Comparison, "mayOmit" | "complete">> {
  /** Whether the same elements are expected back, so that one in another case is likelier than a new one. */
  readonly expectSameElements: boolean;
  /** Whether elements that are like no other are paired in order. */
  readonly pairLeftovers: boolean;
}

/** Finds each element that Terraform sent among those that a handler returned. */
export function pairReturned(attribute: Attribute, sides: Sides, rules: PairingRules): Partners {
  const { mayOmit, complete, expectSameElements, pairLeftovers } = rules;
  const { kind, element, spec, configurable } = attribute;
  const inside = element && kind === "set" && spec.key === undefined ? [...descendants(element)] : [];
  const readOnly = new Set(inside.filter((part) => configurable && !part.configurable));
  const computed = new Set(inside.filter((part) => part.computed));
  // An element is still itself if its computed values have moved on, or if the result says less about it.
  const leniency = [
    {},
    readOnly.size > 0 && { skip: readOnly },
    { mayOmit },
    readOnly.size > 0 && { mayOmit, skip: readOnly },
    expectSameElements && { skip: readOnly, folded: true },
    expectSameElements && { mayOmit, skip: readOnly, folded: true },
    computed.size > readOnly.size && { mayOmit, skip: computed },
  ];
  const passes = leniency
    .filter((more) => more !== false)
    .map((more): Comparison => ({ level: "reply", isOpen: isUnknown, complete, ...more }));
  return pairElements(attribute, sides, passes, pairLeftovers);
}

/** Whether a list that goes by position came back with the same elements in another order. */
export function onlyReordered(attribute: Attribute, sides: Sides, { mayOmit, complete }: PairingRules): boolean {
  if (attribute.kind !== "list" || attribute.spec.key !== undefined) return false;
  const how = { level: "reply", isOpen: isUnknown, mayOmit, complete } as const;
  const partners = pairElements({ ...attribute, kind: "set" }, sides, [how]);
  return !partners.includes(undefined) && partners.some((at, index) => at !== index);
}
