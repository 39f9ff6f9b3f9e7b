/** Puts a failed exchange into words. */

import { isRateLimit, statedWait } from "../http/rate-limit.ts";
import { maskParameters } from "../log/http/credentials.ts";
import { maskSecrets } from "../log/secrets.ts";
import { type ErrorCode, NotFoundError, ProviderError } from "../provider/errors.ts";
import { triesBehind, unrepeatable } from "../provider/retry.ts";
import { messageOf, pathOf } from "./errors/message.ts";
import { bodyOf } from "./reply.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { UNSUPPORTED_PROXY } from "./transport/verdict.ts";
import { describeUrl } from "./url.ts";

/**
 * What a client throws when the API answers with a failure.
 *
 * @example
 * const isLocked = (error: RestError) => error.status === 423;
 */
export interface RestError extends ProviderError {
  readonly status: number;
  /** The parsed JSON, else the text, or `undefined` if there was none. It is not masked. */
  readonly body: unknown;
}

const answered = new WeakSet<object>();

/** Refusals that an earlier try of the same request may have caused, as when a PUT got a 502 and then a 409. */
export const afterUncertainTry = new WeakSet<object>();

/**
 * Whether the API answered with this failure. It is false for those of the network and of the token endpoint.
 *
 * @example
 * await retry(() => client.delete("/pools/{id}", { path: state }), {
 *   when: (error) => isRestError(error) && error.status === 409,
 * });
 */
export const isRestError = (error: unknown): error is RestError => answered.has(Object(error));

const CODES: Readonly<Record<number, ErrorCode>> = {
  400: "invalid_argument",
  401: "permission_denied",
  403: "permission_denied",
  405: "unimplemented",
  408: "deadline_exceeded",
  409: "already_exists",
  412: "failed_precondition",
  413: "invalid_argument",
  415: "invalid_argument",
  422: "invalid_argument",
  423: "failed_precondition",
  428: "failed_precondition",
  501: "unimplemented",
  504: "deadline_exceeded",
};

export function codeOf({ response, text }: Reply): ErrorCode | undefined {
  if (isRateLimit(response, text)) return "rate_limited";
  return CODES[response.status] ?? (response.status >= 500 ? "unavailable" : undefined);
}

const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

export const saysMissing = ({ response }: Reply): boolean => response.status === 404 || response.status === 410;

/** `gone` says that the reply has been found to mean that. Otherwise `doubt` may say why a 404 does not. */
export function failureOf(reply: Reply, { gone = false, doubt }: { gone?: boolean; doubt?: string } = {}): RestError {
  const { request, response, note } = reply;
  const { status } = response;
  const { body } = bodyOf(reply);
  const summary = `The API answered ${status} to ${request.method} ${describeUrl(request.url)}`;
  const detail = paragraphs(
    messageOf(reply),
    note,
    request.diverted && "The API led this request to another origin, where credentials are not sent.",
    saysMissing(reply) && !gone && "This is not taken to mean that the object is gone.",
    doubt,
  );
  const code = codeOf(reply);
  // With a note, the wait is absurd or the request unsafe, and `retry` must not try again.
  const options = { detail, retryAfter: note ? undefined : statedWait(response.headers, code === "rate_limited") };
  const error = gone
    ? new NotFoundError(summary, options)
    : new ProviderError(summary, { ...options, code, path: pathOf(reply) });
  answered.add(error);
  triesBehind.set(error, reply.tries);
  if (note) unrepeatable.add(error);
  if (reply.mayBeDone) afterUncertainTry.add(error);
  // The body is not enumerable, so that printing the error does not show it unmasked.
  return Object.defineProperties(error, {
    status: { value: status, enumerable: true },
    body: { value: body },
  }) as RestError;
}

function adviceFor(cause: unknown): string {
  const { name, code } = Object(cause);
  if (name === "TimeoutError") return "Raise the timeout if the API is slow.";
  if (code === UNSUPPORTED_PROXY) {
    return "SOCKS proxies are not supported. Set HTTP_PROXY and HTTPS_PROXY to an http:// or https:// proxy, or add the host to NO_PROXY.";
  }
  return "Check the endpoint, the network and the TLS settings.";
}

export function networkFailure({ method, url }: Outgoing, cause: unknown, note: string | undefined): ProviderError {
  const { name, message, path } = Object(cause);
  // Bun puts the whole URL on its error, query and all.
  if (typeof path === "string") Reflect.set(Object(cause), "path", describeUrl(url));
  const late = name === "TimeoutError";
  const reason = maskParameters(maskSecrets(String(message ?? cause)));
  const error = new ProviderError(`No reply to ${method} ${describeUrl(url)}`, {
    detail: paragraphs(reason, note ?? adviceFor(cause)),
    code: late ? "deadline_exceeded" : "unavailable",
    cause,
  });
  if (note) unrepeatable.add(error);
  return error;
}
