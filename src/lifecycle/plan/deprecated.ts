/**
 * Terraform and OpenTofu drop from a generated configuration whatever the schema marks as deprecated, whatever the
 * provider would write. This keeps that from costing an imported object.
 */
import type { ResourceDefinition } from "../../provider/resource.ts";
import { alike } from "../../schema/compare/compare.ts";
import { SPELLING } from "../../schema/compare/comparison.ts";
import { showPath, showValue } from "../../schema/convert/show.ts";
import { isChosen } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf, partsOf } from "../../schema/define/attribute.ts";
import { isSiblingRule } from "../../schema/validate/rule-kinds.ts";
import type { Path } from "../../values/path.ts";
import { childAt, childrenOf, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";

/** Whether a configuration may be invalid without this member. */
function mayBeRequired(member: Attribute, parent: Attribute): boolean {
  if (parent.kind === "union" || !(member.optional || member.spec.block)) return true;
  return parent.members.values().some((other) =>
    (other.spec.checks ?? [])
      .filter(isSiblingRule)
      .filter(({ name }) => name !== "conflictsWith" && name !== "preferWriteOnly")
      .some(({ siblings }) => other === member || siblings.includes(String(member.path.at(-1)))),
  );
}

/** The deprecated members whose absence would replace the object or fail validation. The schema leaves them unmarked. */
export function indispensableDeprecated({ handlers }: ResourceDefinition, root: Attribute): Set<Attribute> {
  const found = new Set<Attribute>();
  const visit = (parent: Attribute, anyChangeReplaces: boolean): void => {
    for (const part of partsOf(parent)) {
      if (!part.configurable || part.writeOnly) continue;
      const replaces = !part.spec.computed && (anyChangeReplaces || part.holds.replace);
      if (part.spec.deprecated !== undefined && (replaces || mayBeRequired(part, parent))) found.add(part);
      if (part.element || part.members.size > 0) visit(part, anyChangeReplaces || Boolean(part.spec.replace));
    }
  };
  visit(root, !handlers.update);
  return found;
}

/** The other deprecated members keep their mark, so the plan of an import says which of them it would unset. */
export function warnOfDroppedDeprecated(
  call: Call,
  root: Attribute,
  sides: Sides,
  attribute = root,
  path: Path = [],
): void {
  for (const [key, prior] of childrenOf(attribute.kind === "set" ? null : sides.prior)) {
    const part = childOf(attribute, key) ?? attribute;
    const [config = null, plan = null] = [sides.config, sides.plan].map((side) => childAt(side, key));
    const at = [...path, key];
    if (part.spec.deprecated === undefined || isChosen(part, config)) {
      warnOfDroppedDeprecated(call, root, { prior, config, plan }, part, at);
    } else if (!part.spec.computed && !alike(part, plan, prior, SPELLING)) {
      const name = showPath(root, at);
      const detail =
        `The object has ${name} = ${showValue(part, prior)}. It is deprecated, so a generated configuration leaves ` +
        "it out. To keep the value, add it.";
      call.warn(`This import would change ${name}`, { detail, path: at });
    }
  }
}

type Sides = Readonly<Record<"prior" | "config" | "plan", Value>>;
