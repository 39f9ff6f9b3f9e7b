import { type Duration, durationText, milliseconds, parseDuration } from "../../provider/duration.ts";
import { ProviderError } from "../../provider/errors.ts";
import { FINAL_RESOURCE, type FinalResource } from "../../provider/options/internals.ts";
import type { Operation, ResourceDefinition } from "../../provider/resource.ts";
import { childAt, type Value } from "../../values/value.ts";
import type { Call } from "./call.ts";
import { refuseErrorReply } from "./error-results.ts";
import { importStage } from "./import-mark.ts";
import { type Meta, plainMeta } from "./meta.ts";
import type { PrivateStore } from "./private-data.ts";

/** What comes with every request about a managed object, besides its values. */
export interface ResourceRequest {
  readonly resource: ResourceDefinition;
  readonly privateStore: PrivateStore;
  readonly meta?: Meta | undefined;
  readonly retractCheckpoints?: FinalResource["retractCheckpoints"];
}

/** The part of a handler's context that all of a resource's handlers share. */
export const resourceContext = ({ privateStore, meta }: ResourceRequest): object => ({
  privateData: privateStore.data,
  meta: plainMeta(meta),
});

/**
 * Calls one of the four main handlers within its time limit. `limits` is the plan or state that has the `timeouts`.
 * What `around` does before it starts the handler counts towards the limit.
 */
export async function operate(
  call: Call,
  target: ResourceRequest,
  operation: Operation,
  limits: Value,
  given: object,
  around: (start: () => Promise<unknown>) => Promise<unknown> = (start) => start(),
): Promise<unknown> {
  const { handlers, timeouts, provider, block } = target.resource;
  const handler = handlers[operation];
  if (!handler)
    throw new ProviderError(`${target.resource.name} cannot be updated in place`, { code: "unimplemented" });

  const written = timeouts && childAt(childAt(limits, "timeouts"), operation);
  // State from an earlier provider may hold a limit that was never validated.
  const limit = typeof written === "string" && parseDuration(written) ? written : timeouts?.[operation];
  const timer =
    limit === undefined
      ? undefined
      : setTimeout(() => call.abort(() => timedOut(operation, limit)), milliseconds(limit));
  try {
    const context = { ...resourceContext(target), ...given, [FINAL_RESOURCE]: finalResource(target, limit) };
    const result = await around(() => call.invoke(handler, context, provider));
    refuseErrorReply(operation, result, block.root);
    return result;
  } finally {
    clearTimeout(timer);
  }
}

function finalResource(target: ResourceRequest, limit: Duration | undefined): FinalResource {
  const { name, block, rewrites, handlers } = target.resource;
  return {
    name,
    root: block.root,
    rewrites,
    read: handlers.read,
    hasTimeout: limit !== undefined,
    isImport: () => importStage(target.privateStore) === "stub",
    notes: target.privateStore,
    retractCheckpoints: target.retractCheckpoints,
  };
}

const timedOut = (operation: Operation, limit: Duration): ProviderError =>
  new ProviderError(`Timed out after ${durationText(limit)}`, {
    detail: `The ${operation} did not finish in time. To allow longer, set \`${operation}\` in the resource's timeouts.`,
    code: "deadline_exceeded",
  });
