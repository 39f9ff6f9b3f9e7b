import { isNotFound } from "../provider/errors.ts";
import { type Attribute, descendants } from "../schema/attribute.ts";
import { toPlain } from "../schema/to-plain.ts";
import { childAt, isNull, isUnknown, mapChildren, type Value, withoutUnknowns } from "../values/value.ts";
import type { Call } from "./call.ts";
import { changesOf } from "./changes.ts";
import { type Managed, operate } from "./managed.ts";
import { needsUpdate } from "./plan.ts";
import { OVER_PLAN, PARTIAL, takeResult } from "./result.ts";
import { withWriteOnly } from "./write-only.ts";

export interface Change {
  readonly prior: Value;
  readonly plan: Value;
  readonly config: Value;
}

/** Carries out a plan and gives the new state. It never throws: on failure the state is the most that is known. */
export async function applyResource(call: Call, managed: Managed, change: Change): Promise<Value> {
  const { prior, plan } = change;
  call.root = managed.resource.block.root;
  if (isNull(plan)) return destroy(call, managed, prior);
  if (!isNull(prior) && !needsUpdate(managed.resource, prior, plan)) return plan;
  return createOrUpdate(call, managed, change);
}

async function destroy(call: Call, managed: Managed, prior: Value): Promise<Value> {
  try {
    await operate(call, managed, "delete", prior, { state: toPlain(managed.resource.block.root, prior, "state") });
  } catch (error) {
    if (!isNotFound(error)) call.fail(error);
  }
  return call.failed ? prior : null;
}

async function createOrUpdate(call: Call, managed: Managed, { prior, plan, config }: Change): Promise<Value> {
  const { root } = managed.resource.block;
  const creating = isNull(prior);
  const handler = creating ? "create" : "update";
  call.awaitSecrets(() => descendants(root).some(({ holds, spec }) => spec.computed && holds.sensitive));

  // What state keeps if the handler fails. A failed update has changed only what it says it has.
  let saved = prior;
  const save = (data: unknown, source: string): void => {
    // If reading `data` throws, the object exists all the same.
    if (isNull(saved)) saved = plan;
    saved = takeResult(call, root, { handler: source, data }, saved, PARTIAL);
    call.mustFinish = false;
  };
  const checkpointed: Record<string, unknown> = Object.create(null);
  const checkpoint = (data: object): void => {
    save(data, "checkpoint");
    Object.assign(checkpointed, data);
  };

  call.mustFinish = creating;
  try {
    const result = await operate(call, managed, handler, plan, {
      plan: toPlain(root, withWriteOnly(root, plan, config), "plan"),
      config: toPlain(root, config, "config"),
      checkpoint,
      ...(!creating && { state: toPlain(root, prior, "state"), changes: changesOf(root, prior, plan) }),
    });
    if (!call.failed) {
      if (isNull(saved)) saved = plan;
      const state = takeResult(
        call,
        root,
        { handler, data: result },
        expected(root, { prior, plan, config }, saved, checkpointed, result),
        OVER_PLAN,
      );
      // A faulty result must not cost the id that the prior state or a checkpoint has.
      const known = (value: Value, name: string | number): Value =>
        isNull(value) && isUnknown(childAt(plan, name) ?? null) ? withoutUnknowns(childAt(saved, name) ?? null) : value;
      return call.failed ? mapChildren(state, known) : state;
    }
    if (result !== undefined && result !== null) save(result, handler);
  } catch (error) {
    call.fail(error);
  }
  return withoutUnknowns(saved);
}

/** The plan, with what the result need not repeat: a checkpointed value, or a stable one that the state never had. */
function expected(
  root: Attribute,
  { prior, plan }: Change,
  saved: Value,
  checkpointed: object,
  result: unknown,
): Value {
  return mapChildren(plan, (planned, key) => {
    const name = String(key);
    if (Reflect.get(Object(result), name) !== undefined) return planned;
    const stable = !isNull(prior) && root.members.get(name)?.spec.stable;
    return isUnknown(planned) && (name in checkpointed || stable) ? (childAt(saved, name) ?? null) : planned;
  });
}
