import { isLeftToProvider } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf, isComputedBlock } from "../../schema/define/attribute.ts";
import { equal } from "../../values/equal.ts";
import type { Path } from "../../values/path.ts";
import { childAt, childrenOf, isList, isNull, isUnknown, sameShape, type Value } from "../../values/value.ts";
import { keptWriteOnly, type Violation } from "./violation.ts";

interface Sides {
  readonly prior: Value;
  readonly config: Value;
  readonly plan: Value;
}

/** What Terraform would reject as "Provider produced invalid plan". It follows `AssertPlanValid`. */
export function planViolations(root: Attribute, sides: Sides): Violation[] {
  if (isNull(sides.config)) return isNull(sides.plan) ? [] : [{ path: [], problem: "a destroy must plan null" }];
  return [...check(root, sides, []), ...keptWriteOnly(root, sides.plan)];
}

function* check(attribute: Attribute, sides: Sides, path: Path): Generator<Violation> {
  const { prior, config, plan } = sides;
  const { type, form, isElement } = attribute;
  if (equal(type, plan, config) || attribute.writeOnly) return;

  if (isComputedBlock(attribute) && isLeftToProvider(attribute, config)) return;
  if (form !== "block" && !isElement) {
    if (!isNull(prior) && !isNull(config) && equal(type, plan, prior)) return;
    if (isLeftToProvider(attribute, config)) return;
  }
  const problem = shapeProblem(attribute, config, plan);
  if (problem) return yield { path, problem };

  // Elements of a set have no identity to pair them by.
  if (attribute.kind === "set") {
    if (form === "block" && isList(plan) && plan.some(isUnknown)) yield { path, problem: "a block is unknown" };
    return;
  }
  for (const [key, planned] of childrenOf(plan)) {
    const inner = { prior: childAt(prior, key) ?? null, config: childAt(config, key) ?? null, plan: planned };
    yield* check(childOf(attribute, key) ?? attribute, inner, [...path, key]);
  }
}

function shapeProblem({ form }: Attribute, config: Value, plan: Value): string | undefined {
  if (isNull(config)) return "a value is planned where the configuration has none, and it is not computed";
  if (isUnknown(config)) return "a value is planned where the configuration is unknown";
  if (form === "plain") return "the planned value is neither the configured one nor the prior one";
  if (isNull(plan) || isUnknown(plan)) return `it is configured, but planned as ${isNull(plan) ? "null" : "unknown"}`;
  return sameShape(config, plan) ? undefined : "the plan has other elements than the configuration";
}
