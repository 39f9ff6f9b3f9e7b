import { type Duration, durationText, milliseconds, parseDuration } from "../../provider/duration.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { Operation, ResourceDefinition } from "../../provider/resource.ts";
import { childAt, type Value } from "../../values/value.ts";
import type { Call } from "./call.ts";
import { type Meta, plainMeta } from "./meta.ts";
import type { PrivateStore } from "./private-data.ts";

/** What comes with every request about a managed object, besides its values. */
export interface ResourceRequest {
  readonly resource: ResourceDefinition;
  readonly privateStore: PrivateStore;
  readonly meta?: Meta | undefined;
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
  const { handlers, timeouts, provider } = target.resource;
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
    return await around(() => call.invoke(handler, { ...resourceContext(target), ...given }, provider));
  } finally {
    clearTimeout(timer);
  }
}

const timedOut = (operation: Operation, limit: Duration): ProviderError =>
  new ProviderError(`Timed out after ${durationText(limit)}`, {
    detail: `The ${operation} did not finish in time. To allow longer, set \`${operation}\` in the resource's timeouts.`,
    code: "deadline_exceeded",
  });
