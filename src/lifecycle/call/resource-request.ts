import type { Block } from "../../provider/block.ts";
import { type Duration, durationText, milliseconds, parseDuration } from "../../provider/duration.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { Operation, ResourceDefinition } from "../../provider/resource.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { childAt, holdsUnknown, type Value } from "../../values/value.ts";
import type { Call } from "./call.ts";
import type { PrivateStore } from "./private-data.ts";

/** A module's `provider_meta` block. */
export interface Meta {
  readonly block: Block;
  readonly value: Value;
}

/** What comes with every request about a managed object, besides its values. */
export interface ResourceRequest {
  readonly resource: ResourceDefinition;
  readonly privateStore: PrivateStore;
  readonly meta?: Meta | undefined;
}

export const plainMeta = (meta: Meta | undefined): unknown =>
  meta && !holdsUnknown(meta.value) ? toPlain(meta.block.root, meta.value, "config") : null;

/** The part of a handler's context that all of a resource's handlers share. */
export const resourceContext = ({ privateStore, meta }: ResourceRequest): object => ({
  privateData: privateStore.data,
  meta: plainMeta(meta),
});

/** Calls one of the four main handlers within its time limit. `limits` is the plan or state with the `timeouts` block. */
export async function operate(
  call: Call,
  target: ResourceRequest,
  operation: Operation,
  limits: Value,
  given: object,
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
    return await call.invoke(handler, { ...resourceContext(target), ...given }, provider);
  } finally {
    clearTimeout(timer);
  }
}

const timedOut = (operation: Operation, limit: Duration): ProviderError =>
  new ProviderError(`Timed out after ${durationText(limit)}`, {
    detail: `The ${operation} did not finish in time. To allow longer, set \`${operation}\` in the resource's timeouts block.`,
    code: "deadline_exceeded",
  });
