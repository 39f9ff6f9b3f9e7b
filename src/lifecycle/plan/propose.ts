import { ProviderError } from "../../provider/errors.ts";
import { mixesTypes } from "../../schema/convert/dynamic-types.ts";
import { defaultOf } from "../../schema/convert/from-plain.ts";
import { isLeftToProvider } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { valueKey } from "../../values/equal.ts";
import { formatPath } from "../../values/path.ts";
import { holdsDynamic } from "../../values/type.ts";
import { Unknown } from "../../values/unknown.ts";
import {
  childrenOf,
  holdsUnknown,
  isList,
  isNull,
  isUnknown,
  mapChildren,
  unwrap,
  type Value,
} from "../../values/value.ts";

/** A computed value that the provider has yet to give, as opposed to an unknown from the configuration. */
export const PENDING: Unknown = new Unknown();

export const isPending = (value: Value): boolean => value === PENDING;

/** Whether it holds an unknown other than a computed value that is still to come. */
export function holdsConfiguredUnknown(value: Value): boolean {
  if (isUnknown(value)) return !isPending(value);
  return Iterator.from(childrenOf(unwrap(value))).some(([, child]) => holdsConfiguredUnknown(child));
}

/** The plan for a new object: the configuration with defaults, computed values pending, and no write-only values. */
export function propose(attribute: Attribute, config: Value): Value {
  // A write-only value is never planned.
  if (attribute.writeOnly) return null;
  // With nothing inside for the provider to fill in or check, the plan is the configuration.
  if (!attribute.holds.computed && !attribute.holds.writeOnly && !holdsDynamic(attribute.type)) return config;
  // A computed value is pending unless the user set it. One that users cannot set is so even if the configuration has
  // it, which is the work of `ignore_changes`.
  if (attribute.spec.computed && isLeftToProvider(attribute, config)) return PENDING;
  // An unset attribute gets its default, and the same rules apply inside.
  const value = isNull(config) && attribute.computed ? defaultOf(attribute) : config;
  const proposed = mapChildren(value, (child, key) => propose(childOf(attribute, key) ?? attribute, child));
  // Defaults may have made a collection that Terraform cannot hold.
  const problem = duplicateElements(attribute, proposed) ?? mixesTypes(attribute, proposed);
  if (problem === undefined) return proposed;
  const { path } = attribute;
  throw new ProviderError(`Invalid value for ${formatPath(path)}`, {
    detail: `In ${formatPath(path)}, ${problem}.`,
    path,
  });
}

/** Terraform would merge them, and then reject the plan for having too few elements. */
function duplicateElements({ kind, element }: Attribute, items: Value): string | undefined {
  if (kind !== "set" || !element || !isList(items)) return undefined;
  const known = items.filter((item) => !holdsUnknown(item));
  const distinct = new Set(known.map((item) => valueKey(element.type, item))).size === known.length;
  return distinct ? undefined : "two elements are the same once defaults are filled in. Remove one";
}
