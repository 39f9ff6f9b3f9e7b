import { parseHttpDate } from "../http/date.ts";
import { nanoseconds } from "../schema/define/formats.ts";

/**
 * Milliseconds, or text as Terraform writes it: `"90s"`, `"1h30m"`.
 *
 * @example
 * const timeout: Duration = "10m";
 */
export type Duration = number | string;

/** A timer set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export const DURATION_HINT = 'Write a number and a unit (ms, s, m or h), such as "30s" or "1h30m".';

/** The duration in milliseconds, or `undefined` if it is not one. */
export function parseDuration(duration: Duration): number | undefined {
  if (typeof duration === "number") return duration >= 0 ? Math.min(duration, LONGEST_TIMER) : undefined;
  const nanos = nanoseconds(String(duration));
  return nanos === undefined ? undefined : parseDuration(nanos / 1e6);
}

/** Like `parseDuration`, but also for the two forms of a `Retry-After` header: seconds, and a date. */
export function parseRetryAfter(given: Duration): number | undefined {
  const text = String(given).trim();
  if (typeof given === "number") return parseDuration(given);
  if (/^\d+(\.\d+)?$/.test(text)) return parseDuration(Number(text) * 1000);
  const date = parseHttpDate(text);
  return parseDuration(date === undefined ? text : Math.max(0, date - Date.now()));
}

/** The duration as users would write it. */
export const durationText = (duration: Duration): string => (typeof duration === "number" ? `${duration}ms` : duration);

export function milliseconds(duration: Duration): number {
  const parsed = parseDuration(duration);
  if (parsed === undefined) throw new RangeError(`${JSON.stringify(duration)} is not a duration. ${DURATION_HINT}`);
  return parsed;
}
