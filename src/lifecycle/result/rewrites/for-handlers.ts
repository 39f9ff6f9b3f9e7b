/** Keeps `update` from sending what would be wrong under `rewrites`, although the plan has it. */
import type { RewrittenName } from "../../../provider/running-handler.ts";
import { isMask } from "../../../schema/compare/masks.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import { UNKNOWN } from "../../../values/unknown.ts";
import { childAt, isNull, mapChildren, type Value } from "../../../values/value.ts";

/** The plan without the masks that it has from state, for values that are left to the API. */
export function withoutMasks(attribute: Attribute, plan: Value, config: Value | undefined): Value {
  if (isMask(plan) && attribute.configurable && (config === undefined || isNull(config))) return UNKNOWN;
  // Terraform orders a set by its contents, so it is not known which element of the configuration is which.
  if (attribute.kind === "set" || (!attribute.holds.computed && config !== undefined && !isNull(config))) return plan;
  return mapChildren(plan, (child, key) =>
    withoutMasks(childOf(attribute, key) ?? attribute, child, childAt(config, key)),
  );
}

/** Each top-level text that the API has in another form than state, by its key. */
export function rewrittenNames(root: Attribute, state: Value, inApiForm: Value): Map<string, RewrittenName> {
  const names = new Map<string, RewrittenName>();
  for (const [name, member] of root.members) {
    const configured = childAt(state, name);
    const kept = childAt(inApiForm, name);
    if (typeof configured !== "string" || typeof kept !== "string" || configured === kept) continue;
    names.set(member.key, { configured: toPlain(member, configured, "state"), kept: toPlain(member, kept, "state") });
  }
  return names;
}
