import { childAt, isList, isMembers, isNull, mapChildren, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";

/** A collection with no elements; null for any other kind. */
export const emptyOf = ({ kind, element }: Attribute): Value => (element ? (kind === "map" ? new Map() : []) : null);

/** The false or 0 that a missing member stands for, if its API omits zeros. */
export function zeroOf({ omits, type }: Attribute): Value | undefined {
  if (omits !== "zeros") return undefined;
  return type.kind === "bool" ? false : type.kind === "number" ? 0 : undefined;
}

/** What Terraform holds for an attribute or block that the configuration leaves out. */
export function unsetOf(attribute: Attribute): Value {
  if (attribute.spec.block === "group") return fillAbsent(attribute, new Map());
  return attribute.spec.block ? emptyOf(attribute) : null;
}

/** The value with each member that it lacks, and each null block, as if left out of a configuration. */
export function fillAbsent(attribute: Attribute, value: Value | undefined): Value {
  if (value === undefined || value === null) return unsetOf(attribute);
  if (attribute.element || !isMembers(value)) {
    return mapChildren(value, (child, key) => fillAbsent(childOf(attribute, key) ?? attribute, child));
  }
  return new Map(Array.from(attribute.members, ([name, member]) => [name, fillAbsent(member, value.get(name))]));
}

/** Whether a value is null, `""` or a collection without elements. Where an API omits zeros, so may false and 0 be. */
export function isEmpty(attribute: Attribute, value: Value): boolean {
  const inner = unwrap(value);
  if (inner === null || inner === "") return true;
  if (inner === zeroOf(attribute)) return attribute.optional && !attribute.computed && !attribute.spec.default;
  if (!attribute.element && attribute.kind !== "dynamic") return false;
  return isList(inner) ? inner.length === 0 : isMembers(inner) && inner.size === 0;
}

/** Like `isEmpty`, but also true of an object with nothing in it. A union's choice always counts as something. */
export function isBlank(attribute: Attribute, value: Value): boolean {
  if (attribute.element || !isMembers(value)) return isEmpty(attribute, value);
  for (const [name, member] of attribute.members) {
    const child = value.get(name) ?? null;
    if (!(attribute.kind === "union" ? !isChosen(member, child) : isBlank(member, child))) return false;
  }
  return true;
}

/** Whether the user wrote this attribute or block. */
export function isChosen(attribute: Attribute, value: Value): boolean {
  if (attribute.spec.block === "group") return !isBlank(attribute, value);
  return attribute.spec.block ? !isEmpty(attribute, value) : !isNull(value);
}

/** Whether the configuration leaves the value for the provider to choose. */
export const isLeftToProvider = (attribute: Attribute, config: Value): boolean =>
  !attribute.configurable || (attribute.computed && !isChosen(attribute, config));

/** Like `isEmpty`, but also true of false and 0. */
export const isZero = (attribute: Attribute, value: Value): boolean =>
  value === false || value === 0 || isEmpty(attribute, value);

/** The members of a union that are set. An API may give the others as empty, so those with something in them win. */
export function choicesOf(union: Attribute, value: Value): string[] {
  const chosen = [...union.members].filter(([name, member]) => isChosen(member, childAt(value, name) ?? null));
  const filled = chosen.filter(([name, member]) => !isBlank(member, childAt(value, name) ?? null));
  return (filled.length > 0 ? filled : chosen).map(([name]) => name);
}
