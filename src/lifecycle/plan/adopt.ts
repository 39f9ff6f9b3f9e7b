/**
 * An import leaves an unreadable attribute null. Where setting it would replace the object, its first value is
 * *adopted* instead: it goes into state, and counts as no change.
 */
import { pairElements } from "../../schema/compare/compare.ts";
import { type Attribute, childOf, descendants } from "../../schema/define/attribute.ts";
import { childAt, isList, isNull, mapChildren, type Value } from "../../values/value.ts";
import { importStage } from "../call/import-mark.ts";
import type { ResourceRequest } from "../call/resource-request.ts";
import { isPending } from "./propose.ts";

/** The plan with null wherever it only adopts a value. */
export function withoutAdopted({ resource, privateStore }: ResourceRequest, prior: Value, plan: Value): Value {
  const strip = (attribute: Attribute, before: Value | undefined, after: Value, outerReplaces: boolean): Value => {
    if (!attribute.holds.unreadable || before === undefined || isPending(after)) return after;
    if (attribute.unreadable) {
      // In an object that Terraform made, null is what the user chose, unless the attribute cannot be so.
      const neverKnown =
        importStage(privateStore) !== undefined || !attribute.optional || Boolean(attribute.spec.default);
      return isNull(before) && neverKnown && (outerReplaces || attribute.holds.replace) ? null : after;
    }
    const skip = new Set(descendants(attribute).filter((part) => part.unreadable || !part.configurable));
    const partners =
      isList(after) && isList(before)
        ? pairElements(attribute, [after, before], [{ level: "meaning", isOpen: isPending, skip }])
        : undefined;
    const replaces = outerReplaces || Boolean(attribute.spec.replace);
    return mapChildren(after, (child, key) => {
      const from = partners ? partners[Number(key)] : key;
      const counterpart = from === undefined ? undefined : childAt(before, from);
      return strip(childOf(attribute, key) ?? attribute, counterpart, child, replaces);
    });
  };
  return strip(resource.block.root, prior, plan, !resource.handlers.update);
}

/** Undoes `withoutAdopted`, in a plan that has the shape of `proposed`. */
export function withAdopted(attribute: Attribute, plan: Value, proposed: Value | undefined): Value {
  if (!attribute.holds.unreadable || proposed === undefined || isPending(proposed)) return plan;
  if (attribute.unreadable) return isNull(plan) ? proposed : plan;
  return mapChildren(plan, (child, key) =>
    withAdopted(childOf(attribute, key) ?? attribute, child, childAt(proposed, key)),
  );
}
