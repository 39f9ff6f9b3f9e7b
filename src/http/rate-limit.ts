/** Whether a reply refuses a request for its rate, and how long it says to wait. All times are milliseconds. */
import { nanoseconds } from "../schema/define/formats.ts";
import { parseHttpDate } from "./date.ts";

/** One of the limits that a reply reports on. */
interface Quota {
  readonly remaining: number | undefined;
  readonly reset: number | undefined;
}

/** The most exact comes first. */
const RETRY_AFTER = [
  "retry-after-ms",
  "x-ms-retry-after-ms",
  "retry-after",
  "x-retry-after",
  "x-ratelimit-retry-after",
];

/** `x-ratelimit-reset`, `x-rate-limit-reset`, `ratelimit-reset`, `x-ratelimit-reset-tokens`, `reset-after`. */
const RESET = /rate-?limit.*reset|^(?:x-)?reset-after$/;
const REMAINING = /rate-?limit.*remaining/;

/** "Rate limit" alone is not enough: a user may lack the right to edit one. */
const SAYS_LIMITED =
  /rate.?limit.?(?:was |has been |is )?(?:exceeded|reached)|exceeded [\w ]{0,30}rate.?limit|\brate.?limited\b|secondary rate limit|abuse detection|too many requests/i;

/** 1e9 seconds are 31 years, so a count this large is a time since 1970, and not a wait. */
const FIRST_EPOCH_SECOND = 1e9;
/** `Date` has only whole seconds, so a smaller difference says nothing about the clocks. */
const CLOCK_TOLERANCE = 2000;

/** A server's dates are on its own clock. */
function serverTime(headers: Headers): number {
  const now = Date.now();
  const stated = parseHttpDate(headers.get("date") ?? "") ?? now;
  return Math.abs(stated - now) > CLOCK_TOLERANCE ? stated : now;
}

/** Takes seconds, milliseconds or any finer unit since 1970. */
function epochMilliseconds(count: number): number {
  let time = count * 1000;
  while (time >= FIRST_EPOCH_SECOND * 1e6) time /= 1000;
  return time;
}

/** Reads `30`, `1.5`, `1735689600`, `6m0s` or a date. A count is of seconds, unless the header's name says `-ms`. */
function waitIn(name: string, text: string, now: number): number | undefined {
  if (/^\d{1,20}(?:\.\d+)?$/.test(text)) {
    const count = Number(text);
    if (count >= FIRST_EPOCH_SECOND) return Math.max(0, epochMilliseconds(count) - now);
    return name.endsWith("-ms") ? count : count * 1000;
  }
  const nanos = nanoseconds(text);
  if (nanos !== undefined) return Math.max(0, nanos / 1e6);
  const date = parseHttpDate(text);
  return date === undefined ? undefined : Math.max(0, date - now);
}

function countIn(text: string | null | undefined): number | undefined {
  const count = Number.parseFloat(text ?? "");
  return Number.isNaN(count) ? undefined : count;
}

/** The IETF's `RateLimit`: `limit=9, remaining=0, reset=5` in its early drafts, and `"hour";r=0;t=5, …` since. */
function quotasInField(field: string, now: number): Quota[] {
  const policies = /\breset=/.test(field) ? [field] : field.split(",");
  return policies.map((policy) => ({
    remaining: countIn(/\b(?:r|remaining)=(\d+)/.exec(policy)?.[1]),
    reset: waitIn("ratelimit", /\b(?:t|reset)=([\d.]+)/.exec(policy)?.[1] ?? "", now),
  }));
}

function quotasOf(headers: Headers): Quota[] {
  const now = serverTime(headers);
  const quotas = quotasInField(headers.get("ratelimit") ?? "", now);
  for (const [name, value] of headers) {
    if (REMAINING.test(name)) quotas.push({ remaining: countIn(value), reset: undefined });
    // Where both are given, the span is better than the date: it needs no clock.
    if (!RESET.test(name) || headers.has(`${name}-after`)) continue;
    const remaining = headers.get(name.replace(/reset(?:-after|-ms)?/, "remaining"));
    quotas.push({ remaining: countIn(remaining), reset: waitIn(name, value, now) });
  }
  return quotas;
}

const isUsedUp = ({ remaining }: Quota): boolean => remaining !== undefined && remaining < 1;

const resetsOf = (quotas: readonly Quota[]): number[] => quotas.flatMap(({ reset }) => reset ?? []);

function retryAfter(headers: Headers): number | undefined {
  for (const name of RETRY_AFTER) {
    const text = headers.get(name);
    const wait = text === null ? undefined : waitIn(name, text, serverTime(headers));
    if (wait !== undefined) return wait;
  }
  return undefined;
}

/** How long a failed reply says to wait. `limited` is what `isRateLimit` made of it. */
export function statedWait(headers: Headers, limited: boolean): number | undefined {
  const asked = retryAfter(headers);
  // Many APIs report their quotas in every reply, so those explain only a refusal for rate.
  if (asked !== undefined || !limited) return asked;

  const quotas = quotasOf(headers);
  const usedUp = resetsOf(quotas.filter(isUsedUp));
  if (usedUp.length > 0) return Math.max(...usedUp);

  // A quota with requests left is not the one that refused, and its reset may be an hour away.
  const uncounted = resetsOf(quotas.filter(({ remaining }) => remaining === undefined));
  return uncounted.length > 0 ? Math.min(...uncounted) : undefined;
}

/** Whether the text of a failure says that a rate limit was reached. */
export const saysRateLimited = (text: string): boolean => SAYS_LIMITED.test(text);

/** A 429, or a 403 that plainly means the same, as GitHub's and Google's do. */
export function isRateLimit({ status, headers }: Response, body: string): boolean {
  if (status === 429) return true;
  if (status !== 403) return false;
  return retryAfter(headers) !== undefined || quotasOf(headers).some(isUsedUp) || saysRateLimited(body);
}
