import { pairElements } from "../../schema/compare/compare.ts";
import { mixesTypes } from "../../schema/convert/dynamic-types.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { holdsDynamic } from "../../values/type.ts";
import { childAt, isList, isNull, mapChildren, type Value } from "../../values/value.ts";
import { holdsConfiguredUnknown, isPending, PENDING } from "./propose.ts";

/** Says whether a computed value of the prior state goes into the plan. */
export type Keeps = (attribute: Attribute, prior: Value) => boolean;

/** As long as nothing changes, every computed value stays. */
export const KEEP_ALL: Keeps = () => true;

/** An update keeps what is stable, if the state has it. */
export const KEEP_STABLE: Keeps = ({ spec }, prior) => Boolean(spec.stable && (spec.nullable || !isNull(prior)));

/** The proposal with pending values taken from the prior state. Those of a new element stay pending. */
export function carryOver(attribute: Attribute, proposed: Value, prior: Value | undefined, keeps: Keeps): Value {
  if (prior === undefined || !attribute.holds.computed) return proposed;
  if (isPending(proposed)) return keeps(attribute, prior) ? prior : PENDING;

  // The elements of a collection share one type. While a configured one is unknown, so is whether a prior value has it.
  const typeIsOpen =
    attribute.element && attribute.form !== "block" && holdsDynamic(attribute.type) && holdsConfiguredUnknown(proposed);
  const keepsHere: Keeps = typeIsOpen
    ? (part, value) => !(part.configurable && holdsDynamic(part.type)) && keeps(part, value)
    : keeps;
  // An element takes the values of the same element before: by its key, in a set by its contents, else by position.
  const partners =
    isList(proposed) && isList(prior)
      ? pairElements(attribute, [proposed, prior], [{ level: "meaning", isOpen: isPending }])
      : undefined;
  const carried = mapChildren(proposed, (child, key) => {
    const from = partners ? partners[Number(key)] : key;
    const before = from === undefined ? undefined : childAt(prior, from);
    return carryOver(childOf(attribute, key) ?? attribute, child, before, keepsHere);
  });
  // A prior dynamic value may have another type than the new ones beside it, and is then not worth keeping.
  return mixesTypes(attribute, carried) ? proposed : carried;
}
