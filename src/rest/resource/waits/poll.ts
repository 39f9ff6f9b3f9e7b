/** Every wait of a `restResource` has a limit. */
import { waitFor } from "../../../provider/retry.ts";
import type { Run } from "../run.ts";

/** For work that the API has said it is doing, where the resource has no `timeouts` for the operation. */
const LONG_WAIT = 20 * 60_000;

/** With a time limit on the operation, its `signal` ends the wait. */
export const longWait = ({ resource }: Run): number => (resource.hasTimeout ? Number.POSITIVE_INFINITY : LONG_WAIT);

/** Calls `attempt` until it gives something, for about `limit` milliseconds. After that it gives `undefined`. */
export async function pollFor<T>(
  run: Run,
  limit: number,
  attempt: () => Promise<T | null | undefined>,
): Promise<T | undefined> {
  const start = performance.now();
  const poll = async (): Promise<{ result: T | undefined } | false> => {
    const isLast = performance.now() - start >= limit;
    const result = (await attempt()) ?? undefined;
    return (result !== undefined || isLast) && { result };
  };
  const { signal } = run.context;
  // The timeout is for an API that keeps failing. It leaves room for the last attempt.
  const maxDelay = Math.min(5000, Math.max(limit / 10, 10));
  const timeout = Number.isFinite(limit) ? limit + 2 * maxDelay + 1000 : undefined;
  const { result } = await waitFor(poll, { signal, delay: 50, maxDelay, timeout, description: "the API to answer" });
  return result;
}

/** Gives whether `isDone` has come to hold within about `limit` milliseconds. */
export async function pollUntil(run: Run, limit: number, isDone: () => Promise<boolean>): Promise<boolean> {
  return (await pollFor(run, limit, async () => (await isDone()) || undefined)) ?? false;
}

/** Sends a write again while `isPassing` holds for its refusal, for about `limit` milliseconds. */
export async function repeatWhileRefused<T>(
  run: Run,
  limit: number,
  isPassing: (error: unknown) => boolean,
  send: () => Promise<T>,
): Promise<T> {
  let refusal: unknown;
  const outcome = await pollFor<{ reply: T } | { failure: unknown }>(run, limit, async () => {
    try {
      return { reply: await send() };
    } catch (error) {
      refusal = error;
      // If any other failure were thrown here, a transient one would have the write sent again.
      return isPassing(error) ? undefined : { failure: error };
    }
  });
  if (!outcome) throw refusal;
  if ("failure" in outcome) throw outcome.failure;
  return outcome.reply;
}
