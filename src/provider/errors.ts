import type { Path } from "../values/path.ts";
import type { Duration } from "./duration.ts";

/**
 * What kind of failure an error is. `not_found` means gone; `retry` repeats `rate_limited`, `unavailable` and
 * `deadline_exceeded`.
 *
 * @example
 * const code: ErrorCode = response.status === 429 ? "rate_limited" : "unavailable";
 */
export type ErrorCode =
  | "not_found"
  | "already_exists"
  | "permission_denied"
  | "rate_limited"
  | "unavailable"
  | "deadline_exceeded"
  | "failed_precondition"
  | "invalid_argument"
  | "unimplemented"
  | "cancelled";

export interface ProviderErrorOptions {
  /** What happened and what to do about it. */
  readonly detail?: string | undefined;
  /** The attribute that Terraform points at: `"disks[0].gb"` or `["disks", 0, "gb"]`. In a function, the parameter. */
  readonly path?: string | Path | undefined;
  readonly code?: ErrorCode | undefined;
  readonly cause?: unknown;
  /**
   * How long the API asked for before the next try, or its `Retry-After` header. `retry` waits at least this long.
   * A number is milliseconds, while the header's `"2"` is seconds.
   */
  readonly retryAfter?: Duration | null | undefined;
}

/**
 * A failure that the user should read about. Unlike other errors, it is shown without a stack trace.
 *
 * @example
 * throw new ProviderError("Zone is full", { detail: "Choose another zone.", path: "zone", code: "failed_precondition" });
 */
export class ProviderError extends Error {
  override name = "ProviderError";
  readonly detail: string | undefined;
  readonly path: string | Path | undefined;
  readonly code: ErrorCode | undefined;
  readonly retryAfter: Duration | undefined;

  constructor(summary: string, options: ProviderErrorOptions = {}) {
    super(summary, options.cause === undefined ? undefined : { cause: options.cause });
    this.detail = options.detail;
    this.path = options.path;
    this.code = options.code;
    this.retryAfter = options.retryAfter ?? undefined;
  }
}

/**
 * The object does not exist. From `read` it means gone; from `delete`, done.
 *
 * @example
 * if (response.status === 404) throw new NotFoundError(`No server ${id}`);
 */
export class NotFoundError extends ProviderError {
  override name = "NotFoundError";

  constructor(summary = "Not found", options: Omit<ProviderErrorOptions, "code"> = {}) {
    super(summary, { ...options, code: "not_found" });
  }
}

export const isNotFound = (error: unknown): boolean => error instanceof ProviderError && error.code === "not_found";

/** Failures of a request that surely never left, in a handler that had written nothing before it. */
export const neverSent = new WeakSet<object>();

/** Failures to make a URL because a value for it is null, each with that value's key. */
export const unsetInPath = new WeakMap<object, string>();

/** The errors of a `read` that has found somebody else's object under the name that it was given. */
export const aboutAnotherObject: WeakSet<object> = new WeakSet();
