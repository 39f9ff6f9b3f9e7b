import type { ResourceDefinition } from "../provider/resource.ts";
import { fillAbsent } from "../schema/blank.ts";
import { alike, MEANING, SPELLING } from "../schema/compare.ts";
import { toPlain } from "../schema/to-plain.ts";
import type { Path } from "../values/path.ts";
import { childAt, isNull, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { ALL, carryOver, STABLE } from "./carry-over.ts";
import { warnOfDroppedDeprecated } from "./deprecated.ts";
import { importStage } from "./import-mark.ts";
import { type Managed, managedContext } from "./managed.ts";
import { mergePlans, modifyPlan, type Planned, withoutPending } from "./modify-plan.ts";
import { propose } from "./propose.ts";
import { replacePaths } from "./replace.ts";
import { respell } from "./respell.ts";

/**
 * Plans a create (`prior` is null), an update, or a destroy (`written` is null). Terraform's own proposal is not used:
 * it pairs elements by position and knows nothing of defaults.
 */
export async function planResource(call: Call, managed: Managed, prior: Value, written: Value): Promise<Planned> {
  const { root } = managed.resource.block;
  call.root = root;
  // Inside a computed block, Terraform sends null for a collection of blocks that the user left out.
  const config = root.holds.computedBlock ? fillAbsent(root, written) : written;
  if (isNull(config)) return planDestroy(call, managed, prior);
  if (!isNull(prior)) {
    const planned = await planChange(call, managed, prior, config);
    if (importStage(managed.privateStore) === "fresh")
      warnOfDroppedDeprecated(call, root, { prior, config, plan: planned.plan });
    return planned;
  }
  const { plan } = await modifyPlan(call, managed, { config, prior, plan: propose(root, config) });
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

async function planChange(call: Call, managed: Managed, prior: Value, config: Value): Promise<Planned> {
  const { resource } = managed;
  const { root } = resource.block;
  const proposed = respell(root, propose(root, config), prior);
  // `kept` is the plan if computed values stayed as they are. It alone decides whether anything changes.
  const unmodified = carryOver(root, proposed, prior, ALL);
  const asUpdate = (): Value => carryOver(root, proposed, prior, STABLE);
  const updating = needsUpdate(resource, prior, unmodified);
  if (!updating && !resource.handlers.modifyPlan) return { plan: unmodified, replace: [] };

  let { plan, replace } = await modifyPlan(call, managed, { config, prior, plan: updating ? asUpdate() : unmodified });
  const kept = updating ? withoutPending(plan, unmodified) : plan;
  const changed = changedAttributes(resource, prior, kept);
  if (changed.length === 0) {
    plan = kept;
  } else if (!updating && !call.failed) {
    // The handler has made this an update, so it gets to say which of the values that now become unknown it knows.
    const again = await modifyPlan(call, managed, { config, prior, plan: asUpdate() }, { quiet: true });
    plan = mergePlans(root, unmodified, [plan, again.plan]);
    replace = [...replace, ...again.replace];
  }

  const forced = resource.handlers.update ? replacePaths(root, [prior, kept]) : changed.map((name) => [name]);
  // Terraform refuses a path that leads nowhere on both sides.
  const leads = (path: Path): boolean =>
    [prior, plan].some((value) => path.reduce<Value | undefined>(childAt, value) !== undefined);
  return { plan, replace: [...forced, ...replace.filter(leads)] };
}

async function planDestroy(call: Call, managed: Managed, prior: Value): Promise<Planned> {
  const { handlers, block, provider } = managed.resource;
  const handler = handlers.planDestroy;
  if (handler && !isNull(prior)) {
    const given = { ...managedContext(managed), state: toPlain(block.root, prior, "state") };
    await call.deferrable(
      () => call.invoke(handler, given, provider),
      () => undefined,
    );
  }
  return { plan: null, replace: [] };
}
