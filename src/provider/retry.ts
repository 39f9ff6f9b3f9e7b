import { createLogger } from "../log/logger.ts";
import { type Duration, milliseconds, parseRetryAfter } from "./duration.ts";
import { ProviderError } from "./errors.ts";
import { runningHandler } from "./running-handler.ts";

export interface BackoffOptions {
  /** Ends the waiting at once. Pass the handler's `signal`. */
  readonly signal?: AbortSignal | undefined;
  /** The first pause; each later one doubles. Default: 500 ms. */
  readonly delay?: Duration;
  /** The longest pause. Default: 10 s. */
  readonly maxDelay?: Duration;
}

export interface RetryOptions extends BackoffOptions {
  /** How many tries in all. Unless `when` is given, those that a `restClient` made count too. Default: 5. */
  readonly attempts?: number;
  /** Which errors are worth another try. Default: the codes `rate_limited`, `unavailable` and `deadline_exceeded`. */
  readonly when?: (error: unknown) => boolean;
}

export interface WaitOptions extends BackoffOptions {
  /** Gives up after this long. Without it, only `signal` ends the wait. */
  readonly timeout?: Duration;
  /** What is being waited for, to name in the error. */
  readonly description?: string;
}

const mapError = (error: unknown): unknown => runningHandler()?.mapError(error) ?? error;

/** Failures of a request that may have been carried out, and would make a second object if it were sent again. */
export const unrepeatable = new WeakSet<object>();

/** How often a REST client had sent a request by the time that it gave up with this failure. */
export const triesBehind = new WeakMap<object, number>();

/** No API asks for a pause of fewer milliseconds than this, while many ask for that many seconds. */
const SHORTEST_LIKELY_WAIT = 100;

function warnOfSeconds(error: ProviderError): void {
  const { retryAfter } = error;
  // A REST client has worked its number out from the headers.
  if (typeof retryAfter !== "number" || triesBehind.has(error)) return;
  if (!(retryAfter > 0 && retryAfter < SHORTEST_LIKELY_WAIT)) return;
  createLogger().warn(
    `retryAfter: ${retryAfter} means ${retryAfter} milliseconds. For seconds, write "${retryAfter}s".`,
  );
}

const isTransient = (error: unknown): boolean =>
  error instanceof ProviderError &&
  !unrepeatable.has(error) &&
  (error.code === "rate_limited" || error.code === "unavailable" || error.code === "deadline_exceeded");

/** Jitter keeps the calls that Terraform runs side by side from all coming back together. */
export const jittered = (first: number, longest: number, attempt: number): number =>
  Math.min(longest, first * 2 ** Math.min(attempt - 1, 40)) * (0.5 + Math.random() / 2);

/** How long to pause after the given try, counted from 1. */
function backoff({ delay = 500, maxDelay = 10_000 }: BackoffOptions): (attempt: number, error?: unknown) => number {
  const [first, longest] = [milliseconds(delay), milliseconds(maxDelay)];
  return (attempt, error) => {
    if (error instanceof ProviderError) warnOfSeconds(error);
    // It often comes from a header, and one that makes no sense must not hide the error itself.
    const asked = (error instanceof ProviderError && parseRetryAfter(error.retryAfter ?? 0)) || 0;
    return Math.max(asked, jittered(first, longest, attempt));
  };
}

export function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/**
 * Runs `work` until it succeeds, pausing longer after each transient failure. The last error is thrown as it is.
 *
 * @example
 * const server = await retry(() => client.getServer(id), { signal, attempts: 8 });
 */
export async function retry<T>(work: (attempt: number) => T | Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { signal, attempts = 5, when = isTransient } = options;
  const pause = backoff(options);
  let used = 0;
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return await work(attempt);
    } catch (thrown) {
      const error = mapError(thrown);
      // Counting a client's own tries keeps the two limits from multiplying. The next round would cost as many.
      const cost = options.when ? 1 : (triesBehind.get(Object(error)) ?? 1);
      used += cost;
      if (!(used + cost - 1 < attempts)) throw error;
      if (!when(error) && !(error !== thrown && when(thrown))) throw error;
      createLogger().debug("retrying", { attempt, error: String(error) });
      await sleep(pause(attempt, error), signal);
    }
  }
}

/**
 * Calls `poll` until it gives something other than `false`, `null` or `undefined`, and resolves to that.
 * A transient error counts as "not yet"; any other ends the wait.
 *
 * @example
 * const ready = await waitFor(async () => {
 *   const server = await client.getServer(id);
 *   return server.status === "running" && server;
 * }, { signal, description: `server ${id} to start` });
 */
export async function waitFor<T>(
  poll: () => T | Promise<T>,
  options: WaitOptions = {},
): Promise<Exclude<T, false | null | undefined>> {
  const { signal, timeout, description = "the condition" } = options;
  const pause = backoff(options);
  const deadline = timeout === undefined ? Number.POSITIVE_INFINITY : performance.now() + milliseconds(timeout);
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    let cause: unknown;
    try {
      const value = await poll();
      if (value !== false && value !== null && value !== undefined)
        return value as Exclude<T, false | null | undefined>;
    } catch (thrown) {
      const error = mapError(thrown);
      if (!isTransient(error)) throw error;
      cause = error;
    }
    const left = deadline - performance.now();
    if (left <= 0)
      throw new ProviderError(`Timed out waiting for ${description}`, { code: "deadline_exceeded", cause });
    await sleep(Math.min(left, pause(attempt, cause)), signal);
  }
}
