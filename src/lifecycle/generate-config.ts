import { type Attribute, childOf } from "../schema/attribute.ts";
import { unsetOf } from "../schema/blank.ts";
import { defaultOf } from "../schema/from-plain.ts";
import { equal } from "../values/equal.ts";
import { mapChildren, type Value } from "../values/value.ts";

/** The configuration that would give this state, without what users cannot, need not or should no longer write. */
export function generateConfig(attribute: Attribute, state: Value): Value {
  return mapChildren(state, (value, key) => {
    const part = childOf(attribute, key) ?? attribute;
    const { spec, optional, path } = part;
    const needless =
      (optional || Boolean(spec.block && part.element)) &&
      attribute.kind === "object" &&
      (spec.deprecated !== undefined ||
        (spec.computed && path.length === 1 && key === "id") ||
        (spec.default ? equal(part.type, value, defaultOf(part)) : value === ""));
    return !part.configurable || needless ? unsetOf(part) : generateConfig(part, value);
  });
}
