import { toSteps } from "../../lifecycle/call/path-steps.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { equal } from "../../values/equal.ts";
import type { Path } from "../../values/path.ts";
import { childAt, holdsUnknown, isNull, type Value } from "../../values/value.ts";
import type { Violation } from "./violation.ts";

export interface Decision {
  readonly action: "create" | "update" | "replace" | "no-op";
  /** The requested paths that do force a replacement. */
  readonly replacePaths: Path[];
  readonly violations: Violation[];
}

/** What Terraform makes of a provider's plan for a configured resource, and of the paths it says force replacement. */
export function decideAction(root: Attribute, prior: Value, plan: Value, requested: readonly Path[]): Decision {
  if (isNull(prior)) return { action: "create", replacePaths: [], violations: [] };
  const replacePaths: Path[] = [];
  const violations: Violation[] = [];
  for (const whole of requested) {
    const path = whole.slice(0, toSteps(root, whole).length);
    const attribute = path.reduce((parent, step) => childOf(parent, step) ?? parent, root);
    const [before, after] = [prior, plan].map((value) => path.reduce<Value | undefined>(childAt, value));
    if (before === undefined && after === undefined) {
      violations.push({ path, problem: "it is said to force replacement, but is in neither the state nor the plan" });
    } else if (attribute.writeOnly || differs(attribute, before ?? null, after ?? null)) {
      replacePaths.push(path);
    }
  }
  const action = replacePaths.length > 0 ? "replace" : differs(root, prior, plan) ? "update" : "no-op";
  return { action, replacePaths, violations };
}

const differs = ({ type }: Attribute, before: Value, after: Value): boolean =>
  holdsUnknown(after) || !equal(type, before, after);
