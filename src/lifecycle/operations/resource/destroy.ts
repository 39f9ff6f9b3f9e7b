import { isNotFound } from "../../../provider/errors.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { operate, type ResourceRequest } from "../../call/resource-request.ts";
import { RewriteMemory } from "../../result/rewrites/memory.ts";
import { locateTainted } from "./locate-tainted.ts";
import { withLock } from "./lock.ts";
import { missingName, warnOfUnnamed } from "./unnamed.ts";

/** Deletes an object, and gives null. If that fails, the state stays as it was. */
export async function destroy(call: Call, target: ResourceRequest, prior: Value): Promise<Value> {
  const { resource } = target;
  try {
    const given = { state: toPlain(resource.block.root, await stateForDelete(call, target, prior), "state") };
    await operate(call, target, "delete", prior, given, (start) => withLock(resource, [prior], call.signal, start));
    // It may have swallowed the abort of its request. If the object did go, the next refresh finds that out.
    call.signal.throwIfAborted();
  } catch (error) {
    const unnamed = missingName(resource, prior, error);
    if (unnamed !== undefined) warnOfUnnamed(call, unnamed);
    else if (!isNotFound(error)) call.fail(error);
  }
  return call.failed ? prior : null;
}

/** Under `rewrites`, only the API's form of a name is sure to lead to this object. */
async function stateForDelete(call: Call, target: ResourceRequest, prior: Value): Promise<Value> {
  const memory = RewriteMemory.of(target);
  if (!memory) return prior;
  return memory.isMissing ? locateTainted(call, target, prior) : memory.forHandlers(prior);
}
