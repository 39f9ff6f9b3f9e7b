/** Makes the state after a `create` or an `update` that ended well: its result, laid over the plan. */
import { filledFrom } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, isNull, isUnknown, mapChildren, type Value, withoutUnknowns } from "../../../values/value.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import type { Reconciled } from "../../result/mismatch.ts";
import { acceptRewrites, echoingWriteOnly } from "../../result/rewrites/accept.ts";
import { pairRewritten } from "../../result/rewrites/match-parts.ts";
import type { RewriteMemory } from "../../result/rewrites/memory.ts";
import { withSecretsKept } from "../../result/secrets-kept.ts";
import { OVER_PLAN, takeResult } from "../../result/take-result.ts";
import { keepUsuallyStable } from "../../result/usually-stable.ts";
import type { Progress } from "./progress.ts";

export interface ApplyValues {
  readonly prior: Value;
  readonly plan: Value;
  readonly config: Value;
}

export function finish(
  progress: Progress,
  target: ResourceRequest,
  memory: RewriteMemory | undefined,
  { prior, plan, config }: ApplyValues,
  result: unknown,
): Value {
  const { call, root } = progress;
  const creating = isNull(prior);
  const handler = creating ? "create" : "update";
  progress.exists();
  const expected = withKnownValues(progress, creating, result);

  /** The object as the API has it. State differs from that wherever a difference is forgiven. */
  let found: Value | undefined;
  const forgive = (reconciled: Reconciled): Reconciled => {
    found = reconciled.value;
    if (reconciled.mismatches.length === 0) return reconciled;
    const judged = memory ? acceptRewrites(target, memory, { prior, plan: expected, config }, reconciled) : reconciled;
    return keepUsuallyStable(root, expected, config, judged);
  };
  const returned = { handler, data: result, pairRewritten: memory && pairRewritten, forgive };
  const taken = takeResult(call, root, returned, expected, OVER_PLAN);

  let state = taken;
  if (memory && found !== undefined) {
    const withheld = echoingWriteOnly(call, root, config, taken, found);
    // A tainted object's delete gets no private data, so its state must name it as the API does.
    if (creating && call.failed)
      state = mapChildren(found, (value, name) => pickForTainted(name, value, taken, withheld));
    else memory.remember(config, taken, found, withheld);
  }
  if (root.omits === "anything") state = withSecretsKept(root, state, withoutUnknowns(progress.state), plan);
  return call.failed ? withIdsKept(progress, state) : state;
}

function pickForTainted(name: string | number, found: Value, taken: Value, withheld: readonly string[]): Value {
  return withheld.includes(String(name)) ? (childAt(taken, name) ?? null) : found;
}

/** The plan, with what the result need not repeat: checkpointed values, and those that outlast an update. */
function withKnownValues({ root, plan, state, reported }: Progress, creating: boolean, result: unknown): Value {
  return mapChildren(plan, (planned, key) => {
    const name = String(key);
    const member = root.members.get(name) ?? root;
    const isKnown = reported.has(name) || (!creating && isUnknown(planned) && outlastsUpdate(member));
    if (!isKnown || Reflect.get(Object(result), member.key) !== undefined) return planned;
    return filledFrom(member, planned, childAt(state, name) ?? null, { ...REPLY, isOpen: isUnknown });
  });
}

/** Whether an update whose result omits this attribute keeps the prior value, although the plan left it unknown. */
function outlastsUpdate({ spec, unreadable, omits }: Attribute): boolean {
  // A stable value is unknown only because the state never had one.
  if (spec.stable && !spec.stable.unless) return true;
  return unreadable || (omits === "anything" && !spec.resetWhenUnset);
}

/** A faulty result must not cost the id that the prior state or a checkpoint has. */
function withIdsKept({ plan, state: soFar }: Progress, state: Value): Value {
  return mapChildren(state, (value, name) => {
    const wasOwed = isNull(value) && isUnknown(childAt(plan, name) ?? null);
    return wasOwed ? withoutUnknowns(childAt(soFar, name) ?? null) : value;
  });
}
