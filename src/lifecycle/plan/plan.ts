/**
 * Makes a plan from the *prior* state and the *configuration*. `propose` gives the plan of a new object, in which each
 * computed value is *pending*. For an object that exists, `respell` and `carryOver` then bring in prior values, the
 * author's `modifyPlan` has its say, and `replacePaths` finds what cannot be changed in place.
 */

import type { ResourceDefinition } from "../../provider/resource.ts";
import { alike } from "../../schema/compare/compare.ts";
import { MEANING, SPELLING } from "../../schema/compare/comparison.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import type { Path } from "../../values/path.ts";
import { childAt, isNull, type Value, valueAt } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { importStage } from "../call/import-mark.ts";
import { validateMeta } from "../call/meta.ts";
import { type ResourceRequest, resourceContext } from "../call/resource-request.ts";
import { RewriteMemory } from "../result/rewrites/memory.ts";
import { withAdopted, withoutAdopted } from "./adopt.ts";
import { carryOver, KEEP_ALL, KEEP_STABLE, type Keeps } from "./carry-over.ts";
import { warnOfDroppedDeprecated } from "./deprecated.ts";
import { mergePlans, modifyPlan, type Planned, withoutPending } from "./modify-plan.ts";
import { propose } from "./propose.ts";
import {
  guardInheritedReplacement,
  type Inherited,
  requireInherited,
  withProviderDefaults,
} from "./provider-defaults.ts";
import { replacePaths } from "./replace.ts";
import { warnOfAvoidableReplacement } from "./replace-warnings.ts";
import { resetUnset } from "./reset.ts";
import { respell } from "./respell.ts";
import { explainReplacement, type Sides, warnOfDriftLeft, withoutRewrites } from "./rewritten.ts";

/**
 * Plans a create (`prior` is null), an update, or a destroy (`written` is null). Terraform's own proposal is not used:
 * it pairs elements by position and knows nothing of defaults.
 */
export async function planResource(
  call: Call,
  target: ResourceRequest,
  prior: Value,
  written: Value,
): Promise<Planned> {
  const { root } = target.resource.block;
  call.root = root;
  // Inside a computed block, Terraform sends null for a collection of blocks that the user left out.
  const whole = root.holds.computedBlock ? fillAbsent(root, written) : written;
  const inherited: Inherited[] = [];
  const config = withProviderDefaults(call, target.resource, whole, (value) => inherited.push(value));
  for (const value of inherited) requireInherited(call, value);
  if (call.failed || !(await validateMeta(call, target.meta)))
    return { plan: config && propose(root, config), replace: [] };
  if (isNull(config)) return planDestroy(call, target, prior);
  if (!isNull(prior)) {
    const planned = await planChange(call, target, prior, config);
    guardInheritedReplacement(call, root, inherited, { prior, replace: planned.replace });
    if (importStage(target.privateStore) === "fresh")
      warnOfDroppedDeprecated(call, root, { prior, config, plan: planned.plan });
    return planned;
  }
  const { plan } = await modifyPlan(call, target, { config, prior, plan: propose(root, config) });
  return { plan, replace: [] };
}

/** Whether going from `prior` to `plan` needs the API. Editing only the timeouts, for one, does not. */
export const needsUpdate = (resource: ResourceDefinition, prior: Value, plan: Value): boolean =>
  changedAttributes(resource, prior, plan).length > 0;

/** The top-level attributes that change. Where any change is a replacement, null for empty is not worth one. */
function changedAttributes({ block, handlers }: ResourceDefinition, prior: Value, plan: Value): string[] {
  const how = handlers.update ? SPELLING : MEANING;
  return [...block.root.members]
    .filter(
      ([name, member]) =>
        !member.spec.internal && !alike(member, childAt(plan, name) ?? null, childAt(prior, name), how),
    )
    .map(([name]) => name);
}

/** Plans an object that exists: no change, an update, or a replacement. */
async function planChange(call: Call, target: ResourceRequest, prior: Value, config: Value): Promise<Planned> {
  const { resource } = target;
  const { root } = resource.block;
  // Start as for a new object. Where the configuration only spells a value differently, keep the prior spelling.
  const proposed = respell(root, resetUnset(target, propose(root, config)), prior);
  const withPriorValues = (keeps: Keeps): Value =>
    withAdopted(root, carryOver(root, withoutAdopted(target, prior, proposed), prior, keeps), proposed);
  // Whether anything changes is judged as if every computed value stayed: an unknown alone must not cause an update.
  const ifUnchanged = withPriorValues(KEEP_ALL);
  const memory = RewriteMemory.of(target);
  const realChange = (plan: Value): Sides =>
    withoutRewrites(target, memory, [prior, withoutAdopted(target, prior, plan)]);
  const [before, after] = realChange(ifUnchanged);
  const configChanges = needsUpdate(resource, before, after);
  if (memory) warnOfDriftLeft(call, root, prior, before);
  if (!configChanges && !resource.handlers.modifyPlan) return { plan: ifUnchanged, replace: [] };

  // In an update, only stable computed values stay, and the others become unknown.
  const ifUpdated = (): Value => withPriorValues(KEEP_STABLE);
  const draft = configChanges ? ifUpdated() : ifUnchanged;
  let { plan, replace } = await modifyPlan(call, target, { config, prior, plan: draft });

  // `modifyPlan` may have undone the change or made one, so judge again, once more without the pending values.
  const settled = configChanges ? withoutPending(plan, ifUnchanged) : plan;
  const sides = realChange(settled);
  const changed = changedAttributes(resource, ...sides);
  if (changed.length === 0) {
    plan = settled;
  } else if (!configChanges && !call.failed) {
    // It has made this an update, so it is asked again: it may know some of the values that now become unknown.
    const second = await modifyPlan(call, target, { config, prior, plan: ifUpdated() }, { quiet: true });
    plan = mergePlans(root, ifUnchanged, [plan, second.plan]);
    replace = [...replace, ...second.replace];
  }

  // Without `update`, every change replaces the object. With it, only those to `.requiresReplace()` attributes do.
  const found = resource.handlers.update ? replacePaths(root, sides) : changed.map((name) => [name]);
  // Inside a rewritten value, a position in the sides that were compared need not be the same one in the plan.
  const bySchema = found.map((path) => (memory?.configured(path[0] ?? "") === undefined ? path : path.slice(0, 1)));
  warnOfAvoidableReplacement(call, target, bySchema, sides);
  if (memory && !memory.isComplete) explainReplacement(call, root, bySchema, sides);
  // Terraform refuses a path that is in neither the prior state nor the plan.
  const exists = (path: Path): boolean => valueAt(prior, path) !== undefined || valueAt(plan, path) !== undefined;
  return { plan, replace: [...bySchema, ...replace.filter(exists)] };
}

async function planDestroy(call: Call, target: ResourceRequest, prior: Value): Promise<Planned> {
  const { handlers, block, provider } = target.resource;
  const handler = handlers.planDestroy;
  if (handler && !isNull(prior)) {
    const given = { ...resourceContext(target), state: toPlain(block.root, prior, "state") };
    await call.deferrable(
      () => call.invoke(handler, given, provider),
      () => undefined,
    );
  }
  return { plan: null, replace: [] };
}
