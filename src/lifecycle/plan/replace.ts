import { alike, pairElements, withImplied } from "../../schema/compare/compare.ts";
import { type Comparison, MEANING } from "../../schema/compare/comparison.ts";
import { unmatched } from "../../schema/compare/pair-elements.ts";
import { toUnconverted } from "../../schema/convert/to-plain.ts";
import { isEmpty } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf, descendants, partsOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childAt, childrenOf, isList, isNull, isUnknown, type Value, withoutUnknowns } from "../../values/value.ts";
import { holdsConfiguredUnknown, isPending } from "./propose.ts";

/** A place before and after. A side is `undefined` if it has no such place, as for an added element. */
type Sides<T> = readonly [before: T | undefined, after: T | undefined];

const BUT_PENDING: Comparison = { level: "meaning", isOpen: isPending };

/** The places where a change to an attribute with `.requiresReplace()` forces a new object. */
export function replacePaths(attribute: Attribute, sides: Sides<Value>, path: Path = []): Path[] {
  if (!attribute.holds.replace) return [];
  if (attribute.spec.replace && forcesReplacement(attribute, sides)) return [path];
  if (!partsOf(attribute).some(({ holds }) => holds.replace)) return [];

  const [before = null, after = null] = sides.map((side) => (side === undefined ? null : withImplied(attribute, side)));
  // An unknown here may turn out to be a change, and by then the action can no longer be chosen.
  if (isUnknown(after) || hasUnknownKey(attribute, before, after)) return replacesIfUnknown(attribute) ? [path] : [];
  // What the container's own `.equivalent()` accepts is no change, whatever differs inside.
  if (attribute.hasEquivalents && alike(attribute, after, before, { ...BUT_PENDING, level: "spelling" })) return [];

  // Terraform ignores a path unless the value at it differs, so it must name one place on both sides.
  const addressable = attribute.kind !== "set" && !attribute.impliedDefault;
  const paths: Path[] = [];
  for (const [from, to] of pairs(attribute, before, after)) {
    const key = to ?? from ?? "";
    const inside: Sides<Value> = [
      from === undefined ? undefined : childAt(before, from),
      to === undefined ? undefined : childAt(after, to),
    ];
    const found = replacePaths(childOf(attribute, key) ?? attribute, inside, [...path, key]);
    if (found.length > 0 && !(addressable && from === to)) return [path];
    for (const inner of found) paths.push(inner);
  }
  return paths;
}

const replacesIfUnknown = (container: Attribute): boolean =>
  descendants(container).some((part) => part !== container && part.spec.replace?.ifUnknown === "replace");

/** Whether the attribute's own `.requiresReplace()` applies. */
function forcesReplacement(attribute: Attribute, [before, after]: Sides<Value>): boolean {
  const { when, takesNull, ifUnknown } = attribute.spec.replace ?? {};
  const oneSided = before === undefined || after === undefined;
  const [from = null, to = null] = [before, after].map((side) =>
    side === undefined ? null : withImplied(attribute, side),
  );
  // Adding or removing an element is a change to it, and to each of its members that has a value.
  const changes = oneSided
    ? attribute.isElement || !isEmpty(attribute, from) || !isEmpty(attribute, to)
    : isPending(to) || !alike(attribute, to, from, BUT_PENDING);
  // With `ifUnknown: "update"`, the plan that Terraform makes again at apply decides, and stops it if need be.
  if (ifUnknown === "update" && (isPending(to) || holdsConfiguredUnknown(to))) return false;
  if (!changes || !when) return changes;
  // A condition compares two values of an element. One that is added or removed has only one.
  if (oneSided && !takesNull) return false;
  // It cannot be asked about an unknown value, nor about a null that its type rules out, so those replace.
  if (holdsConfiguredUnknown(to) || isPending(to) || (!takesNull && (isNull(from) || isNull(to)))) return true;
  return Boolean(when(toUnconverted(attribute, from, "state"), toUnconverted(attribute, withoutUnknowns(to), "state")));
}

/** Such an element may be any of the prior ones. */
function hasUnknownKey({ spec: { key } }: Attribute, before: Value, after: Value): boolean {
  if (key === undefined || !isList(before) || before.length === 0 || !isList(after)) return false;
  return after.some((item) => holdsConfiguredUnknown(childAt(item, key) ?? item));
}

/** The keys of each child before and after. */
function pairs(attribute: Attribute, before: Value, after: Value): Sides<string | number>[] {
  if (!isList(before) || !isList(after)) {
    const keys = new Set([...childrenOf(before), ...childrenOf(after)].map(([key]) => key));
    const on = (value: Value, key: string | number) => (childAt(value, key) === undefined ? undefined : key);
    return Array.from(keys, (key) => [on(before, key), on(after, key)]);
  }
  // Elements of a set without keys have no identity, so only what can force a replacement tells them apart.
  const anonymous = attribute.kind === "set" && attribute.spec.key === undefined;
  const how = anonymous ? { ...BUT_PENDING, skip: new Set(partsOf(attribute).flatMap(irrelevantParts)) } : MEANING;
  const partners = pairElements(attribute, [after, before], [how]);
  return [
    ...partners.map((from, to) => [from, to] as const).filter(([from]) => !anonymous || from === undefined),
    ...unmatched(before, partners).map((from) => [from, undefined] as const),
  ];
}

/** The parts of an element that have no bearing on a replacement. */
function irrelevantParts(attribute: Attribute): Attribute[] {
  if (!attribute.holds.replace) return [attribute];
  return attribute.spec.replace ? [] : partsOf(attribute).flatMap(irrelevantParts);
}
