import { declaredEquivalent, filledFrom } from "../../schema/compare/compare.ts";
import { REPLY } from "../../schema/compare/comparison.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { isUnknown, mapChildren, type Value } from "../../values/value.ts";

/**
 * What Terraform sent, if a container's own `.equivalent()` accepts `result` for it. Computed values that were still to
 * come are taken from the result; with `refresh`, so are those that were known.
 */
export function equivalentBase(attribute: Attribute, base: Value, result: Value, refresh: boolean): Value | undefined {
  const open = refresh ? reopened(attribute, base) : base;
  const filled = filledFrom(attribute, open, result, { ...REPLY, isOpen: isUnknown });
  return [filled, base].find((candidate) => declaredEquivalent(attribute, candidate, result));
}

/** The value with an unknown for each computed-only value inside it. */
function reopened(attribute: Attribute, value: Value): Value {
  if (!attribute.holds.computed || !attribute.configurable) return value;
  return mapChildren(value, (child, key) => {
    const inner = childOf(attribute, key) ?? attribute;
    return inner.configurable ? reopened(inner, child) : UNKNOWN;
  });
}
