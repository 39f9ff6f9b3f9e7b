import { alike, pairElements } from "../../schema/compare/compare.ts";
import { mixesTypes } from "../../schema/convert/dynamic-types.ts";
import { type Attribute, childOf, memberAt } from "../../schema/define/attribute.ts";
import { holdsDynamic } from "../../values/type.ts";
import { childAt, isList, isNull, mapChildren, type Value, valueAt } from "../../values/value.ts";
import { holdsConfiguredUnknown, isPending, PENDING } from "./propose.ts";

/** Says whether a computed value of the prior state goes into the plan. It is `outdated` if what it follows changes. */
export type Keeps = (attribute: Attribute, prior: Value, outdated: boolean) => boolean;

/** As long as nothing changes, every computed value stays. */
export const KEEP_ALL: Keeps = () => true;

/** An update keeps what is stable, if the state has it. */
export const KEEP_STABLE: Keeps = ({ spec }, prior, outdated) =>
  Boolean(spec.stable && !outdated && (spec.nullable || !isNull(prior)));

/** Whether one of the siblings that `member` names in `.stable({ unless })` changes. The values are the parent's. */
function isOutdated(
  member: Attribute,
  parent: Attribute,
  proposed: Value,
  prior: Value,
  asked: Attribute[] = [],
): boolean {
  const names = member.spec.stable?.unless;
  if (!names || asked.includes(member)) return false;
  return names.some((name) => {
    const sibling = memberAt(parent, name);
    if (!sibling) return false;
    const path = name.split(".");
    const before = valueAt(prior, path) ?? null;
    const after = valueAt(proposed, path);
    // There is no such place if an object on the way to it is unset or unknown.
    if (after === undefined) return !isNull(before) || holdsConfiguredUnknown(childAt(proposed, path[0] ?? "") ?? null);
    if (!isPending(after)) return !alike(sibling, after, before, { level: "spelling", isOpen: isPending });
    // A computed sibling changes unless it is kept in its turn.
    return !KEEP_STABLE(sibling, before, isOutdated(sibling, parent, proposed, prior, [...asked, member]));
  });
}

/** The proposal with pending values taken from the prior state. Those of a new element stay pending. */
export function carryOver(
  attribute: Attribute,
  proposed: Value,
  prior: Value | undefined,
  keeps: Keeps,
  outdated = false,
): Value {
  if (prior === undefined || !attribute.holds.computed) return proposed;
  if (isPending(proposed)) return keeps(attribute, prior, outdated) ? prior : PENDING;

  // The elements of a collection share one type. While a configured one is unknown, so is whether a prior value has it.
  const typeIsOpen =
    attribute.element && attribute.form !== "block" && holdsDynamic(attribute.type) && holdsConfiguredUnknown(proposed);
  const keepsHere: Keeps = typeIsOpen
    ? (part, ...rest) => !(part.configurable && holdsDynamic(part.type)) && keeps(part, ...rest)
    : keeps;
  // An element takes the values of the same element before: by its key, in a set by its contents, else by position.
  const partners =
    isList(proposed) && isList(prior)
      ? pairElements(attribute, [proposed, prior], [{ level: "meaning", isOpen: isPending }])
      : undefined;
  const carried = mapChildren(proposed, (child, key) => {
    const from = partners ? partners[Number(key)] : key;
    const before = from === undefined ? undefined : childAt(prior, from);
    const part = childOf(attribute, key) ?? attribute;
    return carryOver(part, child, before, keepsHere, isOutdated(part, attribute, proposed, prior));
  });
  // A prior dynamic value may have another type than the new ones beside it, and is then not worth keeping.
  return mixesTypes(attribute, carried) ? proposed : carried;
}
