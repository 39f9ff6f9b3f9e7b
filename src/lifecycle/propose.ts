import { ProviderError } from "../provider/errors.ts";
import { type Attribute, childOf } from "../schema/attribute.ts";
import { alike, declaredEquivalent, SPELLING } from "../schema/compare.ts";
import { defaultOf } from "../schema/from-plain.ts";
import { equal, valueKey } from "../values/equal.ts";
import { formatPath } from "../values/path.ts";
import { Unknown } from "../values/unknown.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isNull,
  isUnknown,
  mapChildren,
  sameShape,
  type Value,
} from "../values/value.ts";
import { matchElements } from "./match.ts";

/** A computed value that the provider has yet to give, as opposed to an unknown from the configuration. */
export const PENDING: Unknown = new Unknown();

/** The plan for a new object: the configuration with defaults, computed values pending, and no write-only values. */
export function propose(attribute: Attribute, config: Value): Value {
  if (attribute.writeOnly) return null;
  if (!attribute.holds.computed && !attribute.holds.writeOnly) return config;
  if (isNull(config) && attribute.spec.computed) return PENDING;
  const value = isNull(config) && attribute.computed ? defaultOf(attribute) : config;
  const proposed = mapChildren(value, (child, key) => propose(childOf(attribute, key) ?? attribute, child));
  if (attribute.kind === "set" && isList(proposed)) refuseTwins(attribute, proposed);
  return proposed;
}

/** Terraform would merge them, and then reject the plan for having too few elements. */
function refuseTwins({ element, path }: Attribute, items: readonly Value[]): void {
  const known = items.filter((item) => !holdsUnknown(item));
  if (!element || new Set(known.map((item) => valueKey(element.type, item))).size === known.length) return;
  const detail = "Two of its elements are the same once defaults are filled in. Remove one.";
  throw new ProviderError(`Invalid value for ${formatPath(path)}`, { detail, path });
}

const isPending = (value: Value): boolean => value === PENDING;

/**
 * The proposal with what the prior state has to offer: its computed values, and its spelling of values that have not
 * really changed. `aligned` says whether Terraform pairs this place with the same prior value as we do; where it does
 * not, it accepts only the configuration's spelling.
 */
export function carryOver(
  attribute: Attribute,
  proposed: Value,
  prior: Value | undefined,
  aligned: boolean | "unchecked" = true,
): Value {
  if (prior === undefined) return proposed;
  if (isPending(proposed)) return prior;
  if (isNull(prior) || isNull(proposed) || isUnknown(proposed)) return proposed;

  const { element, members } = attribute;
  const computedInside = element ? element.holds.computed : members.values().some(({ holds }) => holds.computed);
  if (!computedInside && attribute.form !== "block") {
    // All or nothing, since protocol 5 knows such an attribute only as a whole.
    if (!aligned || equal(attribute.type, proposed, prior) || !alike(attribute, proposed, prior, SPELLING))
      return proposed;
    return mayStandFor(attribute, prior, proposed) ? prior : proposed;
  }

  const partners =
    isList(proposed) &&
    isList(prior) &&
    matchElements(attribute, proposed, prior, { level: "meaning", isOpen: isPending });
  const carried = mapChildren(proposed, (child, key) => {
    const from = partners ? partners[Number(key)] : key;
    const inside = aligned === "unchecked" || attribute.kind === "set" ? "unchecked" : aligned && from === key;
    return carryOver(
      childOf(attribute, key) ?? attribute,
      child,
      from === undefined ? undefined : childAt(prior, from),
      inside,
    );
  });
  return aligned && declaredEquivalent(attribute, prior, carried) && mayStandFor(attribute, prior, carried)
    ? prior
    : carried;
}

/** Terraform lets a prior attribute stand for a configured one. Blocks and elements it compares part by part. */
function mayStandFor(attribute: Attribute, prior: Value, planned: Value): boolean {
  if (isNull(prior) || isNull(planned)) return isNull(prior) === isNull(planned);
  if (attribute.form !== "block" && !attribute.isElement) return true;
  if (!sameShape(prior, planned)) return false;
  if (attribute.kind === "set") return true;
  return Iterator.from(childrenOf(planned)).every(([key, child]) =>
    mayStandFor(childOf(attribute, key) ?? attribute, childAt(prior, key) ?? null, child),
  );
}

/** `plan` with `decide` applied at each place that the proposal left pending. `other` is another plan of that shape. */
export function atPending(
  attribute: Attribute,
  [proposed, plan, other]: readonly [Value | undefined, Value, Value | undefined],
  decide: (attribute: Attribute, value: Value, other: Value) => Value,
): Value {
  if (proposed === PENDING) return decide(attribute, plan, other ?? null);
  // An equivalent prior value may have another shape altogether, and Terraform accepts it only untouched.
  const respelled = attribute.spec.equivalent && !fits(attribute, proposed ?? null, plan);
  if (!attribute.holds.computed || respelled || !sameShape(proposed, plan)) return plan;
  return mapChildren(plan, (child, key) =>
    atPending(childOf(attribute, key) ?? attribute, [childAt(proposed, key), child, childAt(other, key)], decide),
  );
}

/** Whether `plan` is the proposal with nothing changed but what was pending, or the spelling of single values. */
function fits(attribute: Attribute, proposed: Value, plan: Value): boolean {
  if (isPending(proposed) || equal(attribute.type, proposed, plan)) return true;
  if (!sameShape(proposed, plan)) return alike(attribute, proposed, plan, SPELLING) && !attribute.holds.computed;
  return Iterator.from(childrenOf(proposed)).every(([key, child]) =>
    fits(childOf(attribute, key) ?? attribute, child, childAt(plan, key) ?? null),
  );
}

/** What an update plans for a computed value: unknown, unless it is stable and the state has it. */
export const afterUpdate = ({ spec }: Attribute, kept: Value): Value =>
  spec.stable && (!isNull(kept) || spec.nullable) ? kept : PENDING;
