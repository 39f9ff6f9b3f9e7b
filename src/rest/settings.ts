/** Checks a client's options, and fills in their defaults. */
import { DURATION_HINT, type Duration, parseDuration } from "../provider/duration.ts";
import { ProviderError } from "../provider/errors.ts";
import type { Named, RestOptions } from "./options.ts";

export interface Limits {
  readonly attempts: number;
  readonly delay: number;
  readonly maxDelay: number;
  readonly timeout: number | undefined;
  readonly concurrency: number;
  readonly perSecond: number;
}

/** `fix` never quotes the value, which may be a secret. */
export const invalid = (what: string, fix: string): ProviderError =>
  new ProviderError(`The REST client's ${what} is not valid`, { detail: fix, code: "invalid_argument" });

export function checkNames(what: string, given: object, known: readonly string[]): void {
  const fix = `It takes an object with any of: ${known.join(", ")}.`;
  if (typeof given !== "object") throw invalid(what, fix);
  const stray = Object.keys(given).find((name) => !known.includes(name));
  if (stray !== undefined) throw invalid(what, `It has no member "${stray}". ${fix}`);
}

export const isHttp = (url: URL | null): url is URL => url?.protocol === "http:" || url?.protocol === "https:";

export function checkBaseUrl(text: string): URL {
  const url = URL.parse(text);
  if (!isHttp(url)) {
    throw invalid("baseUrl", 'Give a URL that starts with https:// or http://, such as "https://api.example.com/v1".');
  }
  if (url.username || url.password) throw invalid("baseUrl", "Move its user name and password to auth.basic.");
  if (url.search || url.hash) throw invalid("baseUrl", "Remove its query and fragment. A key goes in auth.query.");
  return new URL(url.origin + url.pathname);
}

function count(what: string, given: number): number {
  if (given >= 1 && (Number.isInteger(given) || given === Infinity)) return given;
  throw invalid(what, "Give a whole number, 1 or more.");
}

function duration(what: string, given: Duration): number {
  const parsed = parseDuration(given);
  if (parsed === undefined) throw invalid(what, DURATION_HINT);
  return parsed;
}

function perSecondOf(rate: RestOptions["rate"]): number {
  checkNames("rate", rate ?? {}, ["perSecond"]);
  const perSecond = rate?.perSecond ?? Infinity;
  if (typeof perSecond === "number" && perSecond > 0) return perSecond;
  throw invalid("rate.perSecond", "Give a number above 0, such as 10, or 0.5 for one request in two seconds.");
}

export function checkLimits({ retry, timeout, concurrency, rate }: RestOptions): Limits {
  const given = retry === false ? { attempts: 1 } : (retry ?? {});
  checkNames("retry", given, ["attempts", "delay", "maxDelay"]);
  return {
    attempts: count("retry.attempts", given.attempts ?? 5),
    delay: duration("retry.delay", given.delay ?? 500),
    maxDelay: duration("retry.maxDelay", given.maxDelay ?? 10_000),
    timeout: duration("timeout", timeout ?? 0) || undefined,
    concurrency: count("concurrency", concurrency ?? Infinity),
    perSecond: perSecondOf(rate),
  };
}

export const present = (values: Named | null | undefined): [name: string, value: string][] =>
  Object.entries(values ?? {}).flatMap(([name, value]) =>
    value === null || value === undefined ? [] : [[name, value]],
  );

export function checkHeaders(values: Named | null | undefined): Headers {
  const headers = new Headers();
  for (const [name, value] of present(values)) {
    try {
      headers.set(name, value);
    } catch {
      throw invalid(
        `header "${name}"`,
        "Remove spaces from its name, and line breaks and non-Latin text from its value.",
      );
    }
  }
  return headers;
}
