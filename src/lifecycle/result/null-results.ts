import { meantByNull } from "../../schema/compare/compare.ts";
import { emptyOf, unsetOf } from "../../schema/convert/unset-and-empty.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { isMembers, isNull, type Members, type Value } from "../../values/value.ts";

/** Whether null is a value that state may hold for it, as opposed to a gap. */
export const mayBeNull = ({ spec, optional, computed }: Attribute): boolean =>
  Boolean(spec.nullable) || (optional && !computed);

/** What state holds where an API gave null: the default or an empty collection, if it may not be null. */
export function storedForNull(attribute: Attribute): Value {
  if (attribute.spec.block) return unsetOf(attribute);
  if (attribute.spec.default && !attribute.impliedDefault) return meantByNull(attribute);
  return mayBeNull(attribute) ? null : emptyOf(attribute);
}

/** Whether it always has a value, so that a `read` that leaves it out cannot mean that it is unset. */
export const alwaysSet = ({ spec, optional, element }: Attribute): boolean =>
  (!optional || Boolean(spec.computed)) && !spec.nullable && !element;

/** A map with the null entries that `base` has, and no others: APIs drop such entries, or add them. */
export function withNullEntriesOf(base: Value, found: Members): Members {
  if (!isMembers(base)) return found;
  const dropped = base.entries().filter(([key, value]) => isNull(value) && !found.has(key));
  return new Map([...found.entries().filter(([key, value]) => !isNull(value) || base.has(key)), ...dropped]);
}
