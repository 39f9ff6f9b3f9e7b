import type { ProviderDefinition } from "../../provider/definition.ts";
import { ProviderError } from "../../provider/errors.ts";

/** What the provider's `mapError` makes of a thrown value. What is a `ProviderError` already, or an abort, stays. */
export function mapped(provider: ProviderDefinition | undefined, error: unknown): unknown {
  if (!provider?.mapError || error instanceof ProviderError) return error;
  if (error instanceof Error && error.name === "AbortError") return error;
  try {
    const result = provider.mapError(error);
    if (!(result instanceof Error)) return error;
    // The cause tells whether a create failed on the network.
    if (result !== error && result.cause === undefined) originals.set(result, error);
    return result;
  } catch (failure) {
    return failure instanceof ProviderError ? failure : new AggregateError([error, failure], "mapError threw");
  }
}

/** What each mapped error was made from. It is not shown, since the author has put it in better words. */
export const originals = new WeakMap<object, unknown>();
