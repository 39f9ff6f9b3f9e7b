import { isNotFound } from "../../../provider/errors.ts";
import { filledFrom } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { descendants } from "../../../schema/define/attribute.ts";
import { childAt, isNull, isUnknown, mapChildren, type Value, withoutUnknowns } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { failedOnTheNetwork } from "../../call/http-failure.ts";
import { markCreated } from "../../call/import-mark.ts";
import { operate, type ResourceRequest } from "../../call/resource-request.ts";
import { withoutAdopted } from "../../plan/adopt.ts";
import { needsUpdate } from "../../plan/plan.ts";
import { recordConfigured, withResets } from "../../plan/reset.ts";
import { withWriteOnly } from "../../plan/write-only.ts";
import { noteReturned } from "../../result/returned-before.ts";
import { withSecretsKept } from "../../result/secrets-kept.ts";
import { OVER_PLAN, takeResult } from "../../result/take-result.ts";
import { changesOf } from "./changes.ts";
import { withLock } from "./lock.ts";
import { Progress } from "./progress.ts";

export interface Change {
  readonly prior: Value;
  readonly plan: Value;
  readonly config: Value;
}

/** Carries out a plan and gives the new state. It never throws: on failure the state is the most that is known. */
export async function applyResource(call: Call, target: ResourceRequest, change: Change): Promise<Value> {
  const { prior, plan } = change;
  call.root = target.resource.block.root;
  call.session.hasWritten = true;
  if (isNull(plan)) return destroy(call, target, prior);
  call.config = change.config;
  const idle = !isNull(prior) && !needsUpdate(target.resource, prior, withoutAdopted(target, prior, plan));
  const state = idle ? plan : await createOrUpdate(call, target, change);
  if (!call.failed) recordConfigured(target, change.config);
  return state;
}

async function destroy(call: Call, target: ResourceRequest, prior: Value): Promise<Value> {
  try {
    const given = { state: toPlain(target.resource.block.root, prior, "state") };
    await operate(call, target, "delete", prior, given, (start) =>
      withLock(target.resource, [prior], call.signal, start),
    );
    // It may have swallowed the abort of its request. If the object did go, the next refresh finds that out.
    call.signal.throwIfAborted();
  } catch (error) {
    if (!isNotFound(error)) call.fail(error);
  }
  return call.failed ? prior : null;
}

async function createOrUpdate(call: Call, target: ResourceRequest, { prior, plan, config }: Change): Promise<Value> {
  const { root } = target.resource.block;
  const creating = isNull(prior);
  const handler = creating ? "create" : "update";
  if (creating) markCreated(target.privateStore);
  call.awaitSecrets(() => descendants(root).some(({ holds, spec }) => spec.computed && holds.sensitive));

  const progress = new Progress(call, root, prior, plan);
  const checkpoint = (data: object): void => {
    progress.record("checkpoint", data);
    call.mustFinish = false;
  };
  call.mustFinish = creating;
  call.creating = creating;
  let result: unknown;
  let started = false;
  let unanswered = false;
  try {
    const whole = withWriteOnly(root, plan, config);
    const changes = (): unknown => changesOf(root, prior, withResets(target, withoutAdopted(target, prior, whole)));
    const given = {
      plan: toPlain(root, whole, "plan"),
      config: toPlain(root, config, "config"),
      checkpoint,
      ...(!creating && { state: toPlain(root, prior, "state"), changes: changes() }),
    };
    result = await operate(call, target, handler, plan, given, (start) =>
      withLock(target.resource, [prior, plan], call.signal, () => {
        started = true;
        return start();
      }),
    );
    if (creating) noteReturned(target, result);
    if (!call.failed) return finish(progress, handler, result);
  } catch (error) {
    call.fail(error);
    unanswered = failedOnTheNetwork(error);
  }
  if (result !== undefined && result !== null) progress.record(handler, result);
  if (isNull(progress.state) && started && (unanswered || call.signal.aborted)) {
    const detail = "Its create was cut short before the provider could name it. If it was made, import or delete it.";
    call.warn("The object may exist, but it is not in state", { detail });
  }
  return withoutUnknowns(progress.state);
}

/** The state after a handler that ended well: its result laid over the plan. */
function finish(progress: Progress, handler: "create" | "update", result: unknown): Value {
  const { call, root, plan, reported } = progress;
  progress.exists();
  const soFar = (name: string | number): Value => childAt(progress.state, name) ?? null;

  // The result need not repeat a checkpointed value, nor a stable one that the state never had.
  const expected = mapChildren(plan, (planned, key) => {
    const name = String(key);
    const member = root.members.get(name) ?? root;
    const lasts = member.spec.stable || member.unreadable || (root.omits === "anything" && !member.spec.resetWhenUnset);
    const settled = reported.has(name) || (handler === "update" && lasts && isUnknown(planned));
    if (!settled || Reflect.get(Object(result), member.key) !== undefined) return planned;
    return filledFrom(member, planned, soFar(name), { ...REPLY, isOpen: isUnknown });
  });
  const taken = takeResult(call, root, { handler, data: result }, expected, OVER_PLAN);
  const state = root.omits === "anything" ? withSecretsKept(root, taken, withoutUnknowns(progress.state), plan) : taken;
  if (!call.failed) return state;
  // A faulty result must not cost the id that the prior state or a checkpoint has.
  return mapChildren(state, (value, name) =>
    isNull(value) && isUnknown(childAt(plan, name) ?? null) ? withoutUnknowns(soFar(name)) : value,
  );
}
