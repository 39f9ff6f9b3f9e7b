/** Which failures are worth another try, and after how long. */
import { parseRetryAfter } from "../../provider/duration.ts";
import type { Limits } from "../settings.ts";

/** A `refused` request surely was not carried out. An `uncertain` one may have been. Nothing mends a `final` one. */
export type Verdict = "refused" | "uncertain" | "final";

const LONGEST_RETRY_AFTER = 5 * 60_000;

export const onlyReads = (method: string): boolean => method === "GET" || method === "HEAD";

/** A PATCH may append or count, so it is treated as a POST is. */
export const isIdempotent = (method: string): boolean =>
  onlyReads(method) || ["PUT", "DELETE", "OPTIONS"].includes(method);

export const judgeStatus = (status: number): Verdict =>
  status === 429 ? "refused" : [408, 500, 502, 503, 504].includes(status) ? "uncertain" : "final";

export function judgeNetworkError(error: unknown): Verdict {
  const code = String(Object(error).code);
  if (/^(?:ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_AGAIN|FailedToOpenSocket)$/.test(code)) return "refused";
  return /CERT|^UNABLE_TO_|^ERR_TLS|^EPROTO$/.test(code) ? "final" : "uncertain";
}

/** The wait that a reply asks for, in milliseconds. */
export function retryAfter(response: Response | undefined): number | undefined {
  const header = response?.headers.get("retry-after");
  return header ? parseRetryAfter(header) : undefined;
}

export const longestWait = ({ maxDelay }: Limits): number => Math.max(LONGEST_RETRY_AFTER, maxDelay);
