/** What the outcome of one try says about the request. */
import { isRateLimit } from "../../http/rate-limit.ts";
import type { Outcome } from "./exchange.ts";

export type Verdict =
  /** It was refused for its rate, and so not carried out. */
  | "limited"
  /** It never left, for a reason that may pass. */
  | "unreachable"
  /** It never left, and will not until a setting changes. */
  | "misconfigured"
  /** It failed, but may have been carried out. */
  | "uncertain"
  /** The API has answered, well or not, and would say the same again. */
  | "answered";

const TRANSIENT_STATUSES = [408, 500, 502, 503, 504];

const NO_CONNECTION = /^(?:ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_\w+|FailedToOpenSocket)$/;
const NO_HANDSHAKE = /CERT|^UNABLE_TO_|^ERR_TLS|^(?:EPROTO|INVALID_CA|INVALID_PURPOSE|PATH_LENGTH_EXCEEDED)$/;
export const UNSUPPORTED_PROXY = "UnsupportedProxyProtocol";

export const onlyReads = (method: string): boolean => method === "GET" || method === "HEAD";

/** A PATCH may append or count, so it is treated as a POST is. */
export const isIdempotent = (method: string): boolean =>
  onlyReads(method) || ["PUT", "DELETE", "OPTIONS"].includes(method);

function judgeNetworkError(error: unknown): Verdict {
  const { code, syscall } = Object(error);
  if (NO_HANDSHAKE.test(String(code)) || code === UNSUPPORTED_PROXY) return "misconfigured";
  if (NO_CONNECTION.test(String(code))) return "unreachable";
  // A code such as EHOSTUNREACH may also break a connection that was open, so the system call decides.
  if (syscall === "connect" || syscall === "getaddrinfo") return "unreachable";
  return "uncertain";
}

export function judge(outcome: Outcome): Verdict {
  if ("error" in outcome) return judgeNetworkError(outcome.error);
  if (isRateLimit(outcome.response, outcome.text)) return "limited";
  return TRANSIENT_STATUSES.includes(outcome.response.status) ? "uncertain" : "answered";
}
