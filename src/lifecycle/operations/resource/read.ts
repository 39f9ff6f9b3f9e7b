import { isNotFound, NotFoundError, ProviderError } from "../../../provider/errors.ts";
import { LISTED } from "../../../provider/options/internals.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { importStage, markRead } from "../../call/import-mark.ts";
import { validateMeta } from "../../call/meta.ts";
import { operate, type ResourceRequest } from "../../call/resource-request.ts";
import { noteReturned, withCleared } from "../../result/returned-before.ts";
import { RewriteMemory } from "../../result/rewrites/memory.ts";
import { takeResult, WHOLE } from "../../result/take-result.ts";
import { checkIdentityKept } from "./identity.ts";
import { fromReadAll } from "./read-all.ts";
import { missingName } from "./unnamed.ts";

/** Refreshes an object. Null means that it is gone; on any failure the state stays as it was. */
export async function readResource(call: Call, target: ResourceRequest, state: Value): Promise<Value> {
  const { root } = target.resource.block;
  call.root = root;
  if (isNull(state)) return null;
  call.awaitSecrets(() => root.holds.sensitive);

  let refreshed = state;
  try {
    refreshed = await call.deferrable(
      () => refresh(call, target, state),
      () => state,
    );
  } catch (error) {
    refreshed = afterFailure(call, target, state, error);
  }
  // `catch { return null }` around a request that was aborted must not pass for "it is gone".
  if (isNull(refreshed) && call.signal.aborted && !call.failed) call.fail(call.signal.reason);
  return call.failed ? state : refreshed;
}

/** Calls `read` with `state`, which is plain data. `timeoutsFrom` is the plan or state that has the `timeouts`. */
export function callRead(
  call: Call,
  target: ResourceRequest,
  timeoutsFrom: Value,
  state: unknown,
  more?: object,
): Promise<unknown> {
  return call.observe((defer) => operate(call, target, "read", timeoutsFrom, { state, defer, ...more }));
}

/** What `read` gives for an object whose item of `readAll` is at hand. Only a refined `read` has anything to add. */
export function readListed(
  call: Call,
  target: ResourceRequest,
  state: Value,
  data: unknown,
): Promise<unknown> | unknown {
  if (!target.resource.readsListedItems) return data;
  const plain = (): unknown => toPlain(target.resource.block.root, state, "state");
  return callRead(call, target, state, plain(), { [LISTED]: { state: plain(), data } });
}

async function refresh(call: Call, target: ResourceRequest, state: Value): Promise<Value> {
  const { resource, privateStore } = target;
  const { root } = resource.block;
  if (!(await validateMeta(call, target.meta))) return state;
  const importing = importStage(privateStore) === "stub";
  const memory = RewriteMemory.of(target);
  const known = memory?.forHandlers(state) ?? state;

  const listed = importing ? undefined : await fromReadAll(call, target, known);
  const data = await (listed === undefined
    ? callRead(call, target, state, toPlain(root, known, "state"))
    : readListed(call, target, known, listed));
  if (data === undefined && !call.failed) {
    // A forgotten `return` must not drop the resource from state.
    const detail = "This is a bug in the provider: `read` must return the object, or null if it is gone.";
    throw new ProviderError("The provider returned nothing from read", { detail });
  }
  if (data === null) throw new NotFoundError();

  const handler = listed ? "readAll" : "read";
  const mustDescribe = importing && lacksRequired(root, state);
  const returned = { handler, data: withCleared(target, state, data), mustDescribe };
  const found = takeResult(call, root, returned, memory?.inApiForm(state) ?? state, WHOLE);
  if (call.failed) return state;

  const refreshed = memory?.observe(state, found) ?? found;
  if (!listed) noteReturned(target, data);
  // An import may name an object loosely, and leave it to this read to say which it is.
  if (!importing) checkIdentityKept(call, resource, state, refreshed);
  markRead(privateStore);
  return refreshed;
}

function afterFailure(call: Call, { resource, privateStore }: ResourceRequest, state: Value, error: unknown): Value {
  const unnamed = importStage(privateStore) === "stub" ? undefined : missingName(resource, state, error);
  // An entry that names no object cannot be refreshed. It is tainted, and the delete that replaces it will warn.
  // A warning from here would not do, since `terraform destroy` shows none from its refresh.
  if (unnamed !== undefined) return state;
  if (isNotFound(error)) return null;
  call.fail(error);
  return state;
}

const lacksRequired = ({ members }: Attribute, state: Value): boolean =>
  [...members].some(
    ([name, { optional, configurable, unreadable, writeOnly }]) =>
      configurable && !optional && !unreadable && !writeOnly && isNull(childAt(state, name) ?? null),
  );
