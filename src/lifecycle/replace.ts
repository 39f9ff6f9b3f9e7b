import { type Attribute, childOf, partsOf } from "../schema/attribute.ts";
import { alike, declaredEquivalent, MEANING, Pairing } from "../schema/compare.ts";
import { toPlain } from "../schema/to-plain.ts";
import type { Path } from "../values/path.ts";
import { childAt, childrenOf, holdsUnknown, isList, isNull, isUnknown, type Value } from "../values/value.ts";
import { matchElements } from "./match.ts";

/** A place before and after. A side is `undefined` if its parent is missing there, as in an added element. */
type Sides = readonly [before: Value | undefined, after: Value | undefined];

/** The places where a change to an attribute with `.requiresReplace()` forces a new object. */
export function replacePaths(attribute: Attribute, [before, after]: Sides, path: Path = []): Path[] {
  if (!attribute.holds.replace) return [];
  if (attribute.spec.replace && forces(attribute, [before, after])) return [path];
  if (declaredEquivalent(attribute, before ?? null, after ?? null)) return [];
  if (!partsOf(attribute).some(({ holds }) => holds.replace)) return [];
  // It may turn out to be a change, and by then the action can no longer be chosen.
  if (isUnknown(after ?? null)) return [path];

  return pairs(attribute, before ?? null, after ?? null).flatMap(([from, to]) => {
    const key = to ?? from ?? "";
    const at = (value: Value | undefined, step: typeof from): Value | undefined =>
      step === undefined ? undefined : childAt(value, step);
    const found = replacePaths(childOf(attribute, key) ?? attribute, [at(before, from), at(after, to)], [...path, key]);
    // Terraform ignores a path unless the value at it differs, so it must name one place on both sides.
    return found.length > 0 && (from !== to || attribute.kind === "set") ? [path] : found;
  });
}

function forces(attribute: Attribute, [before, after]: Sides): boolean {
  const [from, to] = [before ?? null, after ?? null];
  if (alike(attribute, from, to, MEANING)) return false;
  const { when, takesNull } = attribute.spec.replace ?? {};
  if (!when) return true;
  // A condition compares two values of an element. One that is added or removed has only one.
  if (!takesNull && (before === undefined || after === undefined)) return false;
  if (holdsUnknown(to) || (!takesNull && (isNull(from) || isNull(to)) && !attribute.impliedDefault)) return true;
  return when(toPlain(attribute, from, "state"), toPlain(attribute, to, "state"));
}

type Key = string | number | undefined;

/** The keys of each child before and after. */
function pairs(attribute: Attribute, before: Value, after: Value): [Key, Key][] {
  if (!isList(before) || !isList(after)) {
    const keys = new Set([...childrenOf(before), ...childrenOf(after)].map(([key]) => key));
    const on = (value: Value, key: string | number): Key => (childAt(value, key) === undefined ? undefined : key);
    return Array.from(keys, (key) => [on(before, key), on(after, key)]);
  }
  let partners: (number | undefined)[];
  if (attribute.kind === "set" && attribute.element && attribute.spec.key === undefined) {
    // Such elements have no identity, so only the members that can force a replacement tell them apart.
    const pairing = new Pairing(attribute.element, after, before);
    pairing.pass({ level: "meaning", skip: new Set(bystanders(attribute.element)) });
    partners = pairing.partners;
  } else {
    partners = matchElements(attribute, after, before, { level: "meaning", isOpen: () => false });
  }
  const removed = new Set(before.keys()).difference(new Set(partners));
  return [
    ...partners.map((from, to): [Key, Key] => [from, to]),
    ...Array.from(removed, (from): [Key, Key] => [from, undefined]),
  ];
}

function bystanders(attribute: Attribute): Attribute[] {
  if (!attribute.holds.replace) return [attribute];
  return attribute.spec.replace ? [] : partsOf(attribute).flatMap(bystanders);
}

/** The top-level attributes that really change. */
export function changedAttributes(root: Attribute, prior: Value, plan: Value): string[] {
  const changes = ([name, member]: [string, Attribute]): boolean =>
    !member.spec.internal && !alike(member, childAt(prior, name) ?? null, childAt(plan, name) ?? null, MEANING);
  return [...root.members].filter(changes).map(([name]) => name);
}
