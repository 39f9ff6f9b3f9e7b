import type { ResourceDefinition } from "../provider/resource.ts";
import { toPlain } from "../schema/to-plain.ts";
import { equal } from "../values/equal.ts";
import type { Path } from "../values/path.ts";
import { childAt, isNull, isUnknown, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { type Managed, managedContext } from "./managed.ts";
import { modifyPlan } from "./modify-plan.ts";
import { afterUpdate, atPending, carryOver, propose } from "./propose.ts";
import { changedAttributes, replacePaths } from "./replace.ts";

export interface Planned {
  readonly plan: Value;
  readonly replace: readonly Path[];
}

/** Whether going from `prior` to `plan` needs the API. Editing only the timeouts, for one, does not. */
export function needsUpdate({ block: { root }, handlers }: ResourceDefinition, prior: Value, plan: Value): boolean {
  if (!handlers.update) return !equal(root.type, prior, plan) && changedAttributes(root, prior, plan).length > 0;
  for (const [name, { type, spec }] of root.members) {
    if (!spec.internal && !equal(type, childAt(prior, name) ?? null, childAt(plan, name) ?? null)) return true;
  }
  return false;
}

/**
 * Plans a create (`prior` is null), an update, or a destroy (`config` is null). Terraform's own proposal is not used:
 * it pairs elements by position and knows nothing of defaults.
 */
export async function planResource(call: Call, managed: Managed, prior: Value, config: Value): Promise<Planned> {
  const { resource } = managed;
  const { root } = resource.block;
  call.root = root;
  if (isNull(config)) return planDestroy(call, managed, prior);

  const creating = isNull(prior);
  const proposed = propose(root, config);
  // `kept` is the plan if computed values stayed as they are. It is what decides whether anything changes.
  let kept = creating ? proposed : carryOver(root, proposed, prior);
  const updating = !creating && needsUpdate(resource, prior, kept);
  let plan = updating ? atPending(root, [proposed, kept, kept], afterUpdate) : kept;
  let requested: readonly Path[] = [];

  const handler = resource.handlers.modifyPlan;
  if (handler) {
    const offered = plan;
    const outcome = await call.deferrable(
      () => modifyPlan(call, managed, handler, { config, prior, plan: offered }),
      () => ({ plan: offered, replace: [] }),
    );
    requested = outcome.replace;
    plan = outcome.plan;
    if (!creating) {
      const unmodified = kept;
      kept = updating ? restore(plan, unmodified) : plan;
      if (!needsUpdate(resource, prior, kept)) plan = kept;
      else if (!updating)
        plan = atPending(root, [proposed, plan, unmodified], (at, value, was) =>
          equal(at.type, value, was) ? afterUpdate(at, value) : value,
        );
    }
  }
  if (creating || (!updating && !handler)) return { plan, replace: [] };

  const forced = resource.handlers.update
    ? replacePaths(root, [prior, kept])
    : changedAttributes(root, prior, kept).map((name) => [name]);
  // Terraform refuses a path that leads nowhere on both sides.
  const leads = (path: Path): boolean =>
    [prior, plan].some((value) => path.reduce<Value | undefined>(childAt, value) !== undefined);
  return { plan, replace: [...forced, ...requested.filter(leads)] };

  /** Undoes what the update made unknown, leaving what `modifyPlan` did. */
  function restore(modified: Value, unmodified: Value): Value {
    return atPending(root, [proposed, modified, unmodified], (at, value, was) =>
      isUnknown(value) && isUnknown(afterUpdate(at, was)) ? was : value,
    );
  }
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
