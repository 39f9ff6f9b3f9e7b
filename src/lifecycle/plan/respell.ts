import { alike, pairElements } from "../../schema/compare/compare.ts";
import { type Comparison, SPELLING } from "../../schema/compare/comparison.ts";
import { mixesTypes } from "../../schema/convert/dynamic-types.ts";
import { type Attribute, childOf, partsOf } from "../../schema/define/attribute.ts";
import { onlyNullness } from "../../values/msgpack/refinements.ts";
import { UNKNOWN, Unknown } from "../../values/unknown.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isNull,
  isUnknown,
  mapChildren,
  sameShape,
  Typed,
  type Value,
} from "../../values/value.ts";
import { isPending, PENDING } from "./propose.ts";

/** State follows the configuration in a type or a digit that no handler can see, though that needs no call to the API. */
const SAME: Comparison = { ...SPELLING, losslessly: true };
const BUT_PENDING: Comparison = { ...SAME, isOpen: isPending };

/**
 * The proposal in the prior state's spelling wherever the two differ in nothing else, so that no change is planned.
 * Terraform allows that only for the value at the same place, so lists go by position even if they have keys.
 * It does not look inside sets.
 */
export function respell(attribute: Attribute, proposed: Value, prior: Value | undefined, inSet = false): Value {
  // Terraform takes a prior value in place of a configured one only if both are set.
  if (prior === undefined || isNull(prior) || isNull(proposed)) return proposed;
  if (isUnknown(proposed)) return unrefined(attribute, proposed);
  if (attribute.form !== "block" && !partsOf(attribute).some(({ holds }) => holds.computed)) {
    // All or nothing, since protocol 5 knows such an attribute only as a whole.
    return alike(attribute, proposed, prior, SAME) ? prior : unrefined(attribute, proposed);
  }

  // Otherwise each part is respelled alone, and the elements of a set are first paired by their contents.
  const isSet = attribute.kind === "set" && isList(proposed) && isList(prior);
  const partners = isSet ? pairElements(attribute, [proposed, prior], [BUT_PENDING]) : undefined;
  const parts = mapChildren(proposed, (child, key) => {
    const from = partners ? partners[Number(key)] : key;
    const before = from === undefined ? undefined : childAt(prior, from);
    return respell(childOf(attribute, key) ?? attribute, child, before, inSet || isSet);
  });

  // What only the container's own predicate accepts, Terraform takes only untouched: computed values and all.
  const keepPriorWhole =
    attribute.hasEquivalents &&
    !alike(attribute, parts, prior, { ...BUT_PENDING, level: "exact" }) &&
    alike(attribute, parts, prior, BUT_PENDING) &&
    (inSet || mayStandFor(attribute, prior, parts));
  if (keepPriorWhole) return prior;
  if (mixesTypes(attribute, parts)) return proposed;
  return attribute.hasEquivalents ? unrefined(attribute, parts) : parts;
}

/**
 * Terraform may know how an unknown string starts, or how long a list is, and holds the final plan to that. Where the
 * value may yet turn out to be the prior one in another spelling, the plan promises no more than that it is not null.
 */
function unrefined(attribute: Attribute, value: Value, inEquivalent = false): Value {
  if (!holdsUnknown(value) || value === PENDING || value === UNKNOWN) return value;
  const respellable = inEquivalent || attribute.hasEquivalents;
  if (value instanceof Typed) return new Typed(value.type, unrefined(attribute, value.value, inEquivalent));
  if (!(value instanceof Unknown)) {
    return mapChildren(value, (child, key) => unrefined(childOf(attribute, key) ?? attribute, child, respellable));
  }
  return respellable || attribute.kind === "json" || attribute.spec.format ? onlyNullness(value) : value;
}

/** Terraform lets a prior attribute stand for a configured one. Blocks and elements it compares part by part. */
export function mayStandFor(attribute: Attribute, prior: Value, planned: Value): boolean {
  if (isUnknown(planned)) return isPending(planned);
  if (isNull(prior) || isNull(planned)) return isNull(prior) === isNull(planned);
  if (attribute.form !== "block" && !attribute.isElement) return true;
  if (!sameShape(prior, planned)) return false;
  if (attribute.kind === "set") return true;
  return Iterator.from(childrenOf(planned)).every(([key, child]) =>
    mayStandFor(childOf(attribute, key) ?? attribute, childAt(prior, key) ?? null, child),
  );
}
