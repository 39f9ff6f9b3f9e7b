/** Waits for what an API goes on doing after it has replied. */
import { ProviderError, waitFor } from "terrabun";
import { at, orNull } from "./objects.ts";

/** Where a reply says how far the work is, and the values that mean "not yet" and "never", in lower case. */
export interface States {
  readonly at: readonly string[];
  readonly pending: readonly string[];
  readonly failed: readonly string[];
}

const stateOf = (data: unknown, states: States): string => String(at(data, ...states.at)).toLowerCase();

function failure(data: unknown, states: States): ProviderError {
  const holder = at(data, ...states.at.slice(0, -1));
  const places = [["error", "message"], ["error"], ["error_message"], ["errorMessage"], ["message"], ["reason"]];
  const detail = places.map((keys) => at(holder, ...keys)).find((text) => typeof text === "string");
  return new ProviderError(`The API reports ${states.at.at(-1)} ${JSON.stringify(stateOf(data, states))}`, { detail });
}

function hasEnded(data: unknown, states: States | undefined): boolean {
  if (!states) return true;
  const state = stateOf(data, states);
  // A task that only says that it is done tells its failure by an error.
  const hasError = state === "true" && at(data, ...states.at.slice(0, -1), "error");
  if (states.failed.includes(state) || hasError) throw failure(data, states);
  return !states.pending.includes(state);
}

/** A new object, which reads may not find at once. */
export async function appeared<T>(read: () => Promise<T>, signal: AbortSignal): Promise<T> {
  const deadline = Date.now() + 20_000;
  const poll = async (): Promise<{ found: T } | null> => {
    const found = Date.now() < deadline ? await orNull(read()) : await read();
    return found === null ? null : { found };
  };
  return (await waitFor(poll, { signal, delay: 200, maxDelay: 2000 })).found;
}

/** An object, once it is there and ready. */
export async function ready<T>(read: () => Promise<T>, signal: AbortSignal, states?: States): Promise<T> {
  const poll = async (): Promise<{ found: T } | null> => {
    const found = await orNull(read());
    return found !== null && hasEnded(found, states) ? { found } : null;
  };
  return (await waitFor(poll, { signal, description: "the object to be ready" })).found;
}

export async function gone(read: () => Promise<unknown>, signal: AbortSignal, states?: States): Promise<void> {
  const poll = async (): Promise<boolean> => {
    const found = await orNull(read());
    return (
      found === null || (states !== undefined && /^(?:deleted|destroyed|terminated)$/.test(stateOf(found, states)))
    );
  };
  await waitFor(poll, { signal, description: "the object to be deleted" });
}

/** A task, once it has succeeded. Without a signal, the wait outlasts a Ctrl-C, so that a new object's id is not lost. */
export async function finished(read: () => Promise<unknown>, states: States, signal?: AbortSignal): Promise<unknown> {
  const poll = async (): Promise<{ task: unknown } | false> => {
    const task = await orNull(read());
    // Were this thrown as it is, a delete would take it for its own object being gone.
    if (task === null)
      throw new ProviderError("The API no longer knows its task", { detail: "Check whether the work was done." });
    return hasEnded(task, states) && { task };
  };
  return (await waitFor(poll, { signal, ...(!signal && { timeout: "1h" }), description: "the API's task" })).task;
}

/** The URL that a 202 says to poll. */
export function locationOf({ headers, url }: { readonly headers: Headers; readonly url: string }): string | undefined {
  const location = headers.get("operation-location") ?? headers.get("location") ?? headers.get("content-location");
  return location ? new URL(location, url).href.replace(/[{}]/g, encodeURIComponent) : undefined;
}
