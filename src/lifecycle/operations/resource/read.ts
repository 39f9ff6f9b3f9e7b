import { isNotFound, ProviderError } from "../../../provider/errors.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { importStage, markRead } from "../../call/import-mark.ts";
import { validateMeta } from "../../call/meta.ts";
import { operate, type ResourceRequest } from "../../call/resource-request.ts";
import { noteReturned, withCleared } from "../../result/returned-before.ts";
import { takeResult, WHOLE } from "../../result/take-result.ts";
import { checkIdentityKept } from "./identity.ts";
import { fromReadAll } from "./read-all.ts";

/** Refreshes an object. Null means that it is gone; on any failure the state stays as it was. */
export async function readResource(call: Call, target: ResourceRequest, state: Value): Promise<Value> {
  const { resource, privateStore } = target;
  const { root } = resource.block;
  call.root = root;
  if (isNull(state)) return null;
  call.awaitSecrets(() => root.holds.sensitive);

  const refresh = async (): Promise<Value> => {
    if (!(await validateMeta(call, target.meta))) return state;
    const importing = importStage(privateStore) === "stub";
    const listed = importing ? undefined : await fromReadAll(call, target, state);
    const data =
      listed ??
      (await call.observe((defer) =>
        operate(call, target, "read", state, { state: toPlain(root, state, "state"), defer }),
      ));
    if (data === undefined && !call.failed) {
      // A forgotten `return` must not drop the resource from state.
      const detail = "This is a bug in the provider: `read` must return the object, or null if it is gone.";
      throw new ProviderError("The provider returned nothing from read", { detail });
    }
    if (data === null) return null;
    const mustDescribe = importing && lacksRequired(root, state);
    const returned = { handler: listed ? "readAll" : "read", data: withCleared(target, state, data), mustDescribe };
    const result = takeResult(call, root, returned, state, WHOLE);
    if (!call.failed && !listed) noteReturned(target, data);
    // An import may name an object loosely, and leave it to this read to say which it is.
    if (!call.failed && !importing) checkIdentityKept(call, resource, state, result);
    markRead(privateStore);
    return result;
  };
  let refreshed = state;
  try {
    refreshed = await call.deferrable(refresh, () => state);
  } catch (error) {
    if (isNotFound(error)) refreshed = null;
    else call.fail(error);
  }
  // `catch { return null }` around a request that was aborted must not pass for "it is gone".
  if (isNull(refreshed) && call.signal.aborted && !call.failed) call.fail(call.signal.reason);
  return call.failed ? state : refreshed;
}

const lacksRequired = ({ members }: Attribute, state: Value): boolean =>
  [...members].some(
    ([name, { optional, configurable, unreadable, writeOnly }]) =>
      configurable && !optional && !unreadable && !writeOnly && isNull(childAt(state, name) ?? null),
  );
