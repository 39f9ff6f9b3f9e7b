import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { childAt, isNull, isUnknown, mapChildren, sameShape, type Value } from "../../values/value.ts";

/**
 * The new state with each secret that the API told once and has since withheld. `earlier` is the prior state, with what
 * checkpoints have added. Only a value that the plan left open can be filled in.
 */
export function withSecretsKept(attribute: Attribute, state: Value, earlier: Value, plan: Value): Value {
  if (!attribute.holds.sensitive || isNull(earlier) || isUnknown(earlier)) return state;
  if (isNull(state)) return attribute.sensitive && isUnknown(plan) && !attribute.spec.resetWhenUnset ? earlier : state;
  // Elements that may have moved must not get each other's secrets.
  if (attribute.element && (attribute.kind === "set" || !sameShape(earlier, state))) return state;
  if (attribute.kind === "union" && !sameChoice(attribute, earlier, state)) return state;
  return mapChildren(state, (child, key) => {
    const planned = isUnknown(plan) ? plan : (childAt(plan, key) ?? null);
    return withSecretsKept(childOf(attribute, key) ?? attribute, child, childAt(earlier, key) ?? null, planned);
  });
}

const sameChoice = ({ members }: Attribute, a: Value, b: Value): boolean =>
  members.keys().every((name) => isNull(childAt(a, name) ?? null) === isNull(childAt(b, name) ?? null));
