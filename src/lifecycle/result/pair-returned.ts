/** Finds each element that Terraform sent among those that a handler returned. */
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

export function pairReturned(attribute: Attribute, sides: Sides, rules: PairingRules): Partners {
  return pairElements(attribute, sides, passesFor(attribute, rules), rules.pairLeftovers);
}

/** The comparisons to try, strictest first. Each pairs only what those before it have left single. */
function passesFor(collection: Attribute, rules: PairingRules): Comparison[] {
  const { mayOmit, complete } = rules;
  const parts = identifyingParts(collection);
  // In a computed collection every part is read-only, and skipping them all would leave nothing to go by.
  const readOnly = new Set(collection.configurable ? parts.filter((part) => !part.configurable) : []);
  const computed = new Set(parts.filter((part) => part.computed));

  const exact: Comparison = { level: "reply", isOpen: isUnknown, complete };
  const allowingOmissions = { ...exact, mayOmit };
  const ignoringReadOnly = { ...exact, skip: readOnly };
  const ignoringBoth = { ...allowingOmissions, skip: readOnly };

  // An element is still itself if its read-only values have moved on, or if the result says less about it.
  const passes: Comparison[] =
    readOnly.size > 0 ? [exact, ignoringReadOnly, allowingOmissions, ignoringBoth] : [exact, allowingOmissions];

  if (rules.expectSameElements) passes.push(ignoringCase(ignoringReadOnly), ignoringCase(ignoringBoth));

  // Last, even the values that a user could have set, but left to the API, may differ.
  if (computed.size > readOnly.size) passes.push({ ...allowingOmissions, skip: computed });
  return passes;
}

const ignoringCase = (how: Comparison): Comparison => ({ ...how, folded: true });

/** The parts by which an element is known. Only in a set without a key is it known by its contents. */
function identifyingParts({ kind, element, spec }: Attribute): Attribute[] {
  if (!element || kind !== "set" || spec.key !== undefined) return [];
  return [...descendants(element)];
}

/** Whether a list that goes by position came back with the same elements in another order. */
export function onlyReordered(list: Attribute, sides: Sides, { mayOmit, complete }: PairingRules): boolean {
  if (list.kind !== "list" || list.spec.key !== undefined) return false;
  const asSet = { ...list, kind: "set" } as const;
  const partners = pairElements(asSet, sides, [{ level: "reply", isOpen: isUnknown, mayOmit, complete }]);
  const allFound = !partners.includes(undefined);
  const anyMoved = partners.some((position, index) => position !== index);
  return allFound && anyMoved;
}
