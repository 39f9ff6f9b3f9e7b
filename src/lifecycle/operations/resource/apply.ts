import { toPlain } from "../../../schema/convert/to-plain.ts";
import { descendants } from "../../../schema/define/attribute.ts";
import { isNull, type Value, withoutUnknowns } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { failedOnTheNetwork } from "../../call/http-failure.ts";
import { markCreated } from "../../call/import-mark.ts";
import { operate, type ResourceRequest } from "../../call/resource-request.ts";
import { withoutAdopted } from "../../plan/adopt.ts";
import { needsUpdate } from "../../plan/plan.ts";
import { withProviderDefaults } from "../../plan/provider-defaults.ts";
import { recordConfigured, withResets } from "../../plan/reset.ts";
import { priorForChanges, withoutRewrites } from "../../plan/rewritten.ts";
import { withWriteOnly } from "../../plan/write-only.ts";
import { noteReturned } from "../../result/returned-before.ts";
import { rewrittenNames, withoutMasks } from "../../result/rewrites/for-handlers.ts";
import { RewriteMemory } from "../../result/rewrites/memory.ts";
import { changesOf } from "./changes.ts";
import { destroy } from "./destroy.ts";
import { type ApplyValues, finish } from "./finish.ts";
import { findLateDrift, withoutLateDrift } from "./late-drift.ts";
import { withLock } from "./lock.ts";
import { Progress } from "./progress.ts";
import { withValuesReadBack } from "./read-back.ts";

/** Carries out a plan and gives the new state. It never throws: on failure the state is the most that is known. */
export async function applyResource(call: Call, target: ResourceRequest, requested: ApplyValues): Promise<Value> {
  const { prior, plan } = requested;
  call.root = target.resource.block.root;
  call.session.hasWritten = true;
  if (isNull(plan)) return destroy(call, target, prior);
  call.config = requested.config;

  const memory = RewriteMemory.of(target);
  if (isNull(prior)) {
    markCreated(target.privateStore);
    memory?.forget();
  }
  const change = { prior, plan, config: withProviderDefaults(call, target.resource, requested.config) };

  let state = plan;
  if (needsHandler(target, memory, change)) state = await createOrUpdate(call, target, memory, change);
  else if (memory?.isComplete) memory.remember(change.config, plan, memory.inApiForm(prior));

  if (!call.failed) recordConfigured(target, requested.config);
  return state;
}

function needsHandler(
  target: ResourceRequest,
  memory: RewriteMemory | undefined,
  { prior, plan }: ApplyValues,
): boolean {
  if (isNull(prior)) return true;
  return needsUpdate(target.resource, ...withoutRewrites(target, memory, [prior, withoutAdopted(target, prior, plan)]));
}

/** The values that `create` or `update` is given. */
function handlerValues(call: Call, target: ResourceRequest, memory: RewriteMemory | undefined, change: ApplyValues) {
  const { prior, plan, config } = change;
  const { root } = target.resource.block;
  const whole = withWriteOnly(root, memory ? withoutMasks(root, plan, config) : plan, config);
  const values = { plan: Object(toPlain(root, whole, "plan")), config: toPlain(root, config, "config") };
  if (isNull(prior)) return { given: values, known: values.plan };

  const state = memory?.forHandlers(prior) ?? prior;
  if (memory) call.rewrittenNames = rewrittenNames(root, prior, state);
  const before = priorForChanges(target, memory, [prior, plan]);
  const changes = changesOf(root, before, withResets(target, withoutAdopted(target, prior, whole)));
  const plainState = Object(toPlain(root, state, "state"));
  return { given: { ...values, state: plainState, changes }, known: { ...plainState, ...changes.patch } };
}

async function createOrUpdate(
  call: Call,
  target: ResourceRequest,
  memory: RewriteMemory | undefined,
  change: ApplyValues,
): Promise<Value> {
  const { prior, plan } = change;
  const { root } = target.resource.block;
  const creating = isNull(prior);
  const handler = creating ? "create" : "update";
  call.awaitSecrets(() => descendants(root).some(({ holds, spec }) => spec.computed && holds.sensitive));

  // What handlers report is in the API's form, so it is laid over the prior state in that form.
  const progress = new Progress(call, root, memory?.inApiForm(prior) ?? prior, plan);
  const checkpoint = (data: object): void => {
    progress.record("checkpoint", data);
    call.mustFinish = false;
  };
  const request = { ...target, retractCheckpoints: creating ? () => progress.retract() : undefined };
  call.mustFinish = creating;
  call.creating = creating;

  let result: unknown;
  let started = false;
  let unanswered = false;
  try {
    const { given, known } = handlerValues(call, target, memory, change);
    const drift = memory && !creating ? await findLateDrift(call, target, memory, change) : undefined;
    result = await operate(call, request, handler, plan, { ...given, checkpoint }, (start) =>
      withLock(target.resource, [prior, plan], call.signal, () => {
        started = true;
        return start();
      }),
    );
    if (!call.failed) {
      // The result is at hand, so a read that hangs may be given up.
      call.mustFinish = false;
      result = await withValuesReadBack(call, target, { plan, known }, result);
      if (memory && drift) result = withoutLateDrift(call, target, memory, { ...change, drift }, result);
    }
    if (creating) noteReturned(target, result);
    if (!call.failed) return finish(progress, target, memory, change, result);
  } catch (error) {
    call.fail(error);
    unanswered = failedOnTheNetwork(error);
  }

  if (result !== undefined && result !== null) progress.record(handler, result);
  const mayHaveWritten = call.writes.length > 0 || (started && (unanswered || call.signal.aborted));
  if (isNull(progress.state) && mayHaveWritten) warnOfOrphan(call);
  const state = withoutUnknowns(progress.state);
  return memory && !creating ? memory.observe(prior, state) : state;
}

function warnOfOrphan(call: Call): void {
  const requests = [...new Set(call.writes)].join(" and ");
  const cause = requests
    ? `${requests} may have been carried out, but the create failed before the provider could name the object.`
    : "Its create was cut short before the provider could name it.";
  call.warn("The object may exist, but it is not in state", {
    detail: `${cause} If it was made, import or delete it.`,
  });
}
