import { meantByNull } from "../../schema/compare/compare.ts";
import { isMask } from "../../schema/compare/masks.ts";
import { emptyOf, unsetOf, zeroOf } from "../../schema/convert/unset-and-empty.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import type { Spec } from "../../schema/define/spec.ts";
import { isMembers, isNull, type Members, type Value } from "../../values/value.ts";

/** Whether null is a value that state may hold for it, as opposed to a gap. */
export const mayBeNull = ({ spec, optional, computed }: Attribute): boolean =>
  Boolean(spec.nullable) || (optional && !computed) || mayInheritNull(spec);

const mayInheritNull = ({ providerDefault, optional, computed, default: fallback }: Spec): boolean =>
  providerDefault !== undefined && Boolean(optional) && !computed && !fallback;

/** What state holds where an API gave null: the default or an empty collection, if it may not be null. */
export function storedForNull(attribute: Attribute): Value {
  if (attribute.spec.block) return unsetOf(attribute);
  if (attribute.spec.default && !attribute.impliedDefault) return meantByNull(attribute);
  return mayBeNull(attribute) ? null : (zeroOf(attribute) ?? emptyOf(attribute));
}

/** A secret that the provider computed. Many APIs tell it once only. */
export const isComputedSecret = ({ spec, sensitive, configurable, isElement }: Attribute): boolean =>
  sensitive && !isElement && (Boolean(spec.computed) || !configurable);

/** Whether state keeps its value if `read` leaves it out. Otherwise that means what null does. */
export function keptIfOmitted(attribute: Attribute): boolean {
  const { spec, optional, element, omits, path } = attribute;
  if (attribute.unreadable || isComputedSecret(attribute)) return true;
  // What lies inside a computed value is given whole.
  if (omits === "anything" && (attribute.configurable || spec.computed)) return true;
  if (omits && spec.block === "group") return false;
  // A zero must not take the place of an id, or of what cannot change.
  if (zeroOf(attribute) !== undefined && !spec.stable && !spec.replace && path.join() !== "id") return false;
  if (spec.providerDefault !== undefined && !spec.optional) return !element;
  // What always has a value cannot have become unset.
  return (!optional || Boolean(spec.computed)) && !spec.nullable && !element;
}

/** A map with the null entries that `base` has, and no others: APIs drop such entries, or add them. */
export function withNullEntriesOf(base: Value, found: Members): Members {
  if (!isMembers(base)) return found;
  const dropped = base.entries().filter(([key, value]) => isNull(value) && !found.has(key));
  return new Map([...found.entries().filter(([key, value]) => !isNull(value) || base.has(key)), ...dropped]);
}

/** Whether an API that may omit anything has given stars or nothing in place of a secret. */
export const isWithheld = ({ omits, sensitive, kind }: Attribute, given: unknown): boolean =>
  omits === "anything" && sensitive && kind === "string" && (given === null || given === "" || isMask(given));
