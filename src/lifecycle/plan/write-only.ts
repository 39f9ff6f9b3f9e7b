import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { childAt, mapChildren, type Value } from "../../values/value.ts";

/** A plan with the write-only values of its configuration put back, for handlers. Without one, they are cleared. */
export function withWriteOnly(attribute: Attribute, plan: Value, config: Value | undefined): Value {
  if (attribute.writeOnly) return config ?? null;
  if (!attribute.holds.writeOnly) return plan;
  return mapChildren(plan, (child, key) =>
    withWriteOnly(childOf(attribute, key) ?? attribute, child, childAt(config, key)),
  );
}
