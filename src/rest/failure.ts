/** Puts a failed exchange into words. */

import { maskBody, maskParameters } from "../log/http/credentials.ts";
import { maskSecrets } from "../log/secrets.ts";
import { type ErrorCode, NotFoundError, ProviderError } from "../provider/errors.ts";
import { unrepeatable } from "../provider/retry.ts";
import type { RestOptions } from "./options.ts";
import { bodyOf, isHtml } from "./reply.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { retryAfter } from "./transport/retries.ts";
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

/**
 * Whether the API answered with this failure. It is false for those of the network and of the token endpoint.
 *
 * @example
 * await retry(() => client.delete("/pools/{id}", { path: state }), {
 *   when: (error) => isRestError(error) && error.status === 409,
 * });
 */
export const isRestError = (error: unknown): error is RestError => answered.has(Object(error));

const MAX_MESSAGE = 2000;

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
  429: "rate_limited",
  501: "unimplemented",
  504: "deadline_exceeded",
};

export const codeOf = (status: number): ErrorCode | undefined =>
  CODES[status] ?? (status >= 500 ? "unavailable" : undefined);

const MESSAGES = ["message", "Message", "msg", "error_description", "errorMessage", "detail", "error", "title"];

function messagesIn(body: unknown): string[] {
  if (typeof body === "string") return body.trim() ? [body.trim()] : [];
  if (Array.isArray(body)) return body.flatMap(messagesIn);
  if (typeof body !== "object" || body === null) return [];
  const { field, errors } = body as Record<string, unknown>;
  const own = MESSAGES.map((name) => messagesIn(Reflect.get(body, name))).find((found) => found.length > 0) ?? [];
  const listed = messagesIn(errors);
  const byField =
    listed.length === 0 && typeof errors === "object" && !Array.isArray(errors)
      ? Object.entries(errors ?? {}).flatMap(([name, said]) => messagesIn(said).map((text) => `${name}: ${text}`))
      : [];
  return [...own.map((text) => (typeof field === "string" ? `${field}: ${text}` : text)), ...listed, ...byField];
}

/** The API's own words, or its whole reply if that has no usual shape. Masking comes first, while secrets are whole. */
export function messageOf(reply: Reply): string {
  if (isHtml(reply)) return "The reply is an HTML page, and likely not the API's. Check the endpoint and any proxy.";
  const message = maskBody([...new Set(messagesIn(bodyOf(reply).body))].join("\n") || reply.text.trim());
  return message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE)}…` : message;
}

const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

export function failureOf(reply: Reply, notFound: RestOptions["notFound"]): RestError {
  const { request, response, note } = reply;
  const { status } = response;
  const { body } = bodyOf(reply);
  const summary = `The API answered ${status} to ${request.method} ${describeUrl(request.url)}`;
  const missing = status === 404 || status === 410;
  // A server that was sent no credentials may hide an object that exists.
  const gone = missing && !isHtml(reply) && !request.diverted && (notFound?.({ status, body }) ?? true);
  const detail = paragraphs(
    messageOf(reply),
    note,
    request.diverted && "The API led this request to another origin, where credentials are not sent.",
    missing && !gone && "This is not taken to mean that the object is gone.",
  );
  // With a note, the wait is absurd or the request unsafe, and `retry` must not try again.
  const options = { detail, retryAfter: note ? undefined : retryAfter(response) };
  const error = gone
    ? new NotFoundError(summary, options)
    : new ProviderError(summary, { ...options, code: codeOf(status) });
  answered.add(error);
  if (note) unrepeatable.add(error);
  // The body is not enumerable, so that printing the error does not show it unmasked.
  return Object.defineProperties(error, {
    status: { value: status, enumerable: true },
    body: { value: body },
  }) as RestError;
}

export function networkFailure({ method, url }: Outgoing, cause: unknown, note: string | undefined): ProviderError {
  const { name, message, path } = Object(cause);
  // Bun puts the whole URL on its error, query and all.
  if (typeof path === "string") Reflect.set(Object(cause), "path", describeUrl(url));
  const late = name === "TimeoutError";
  const reason = maskParameters(maskSecrets(String(message ?? cause)));
  const fix = late ? "Raise the timeout if the API is slow." : "Check the endpoint, the network and the TLS settings.";
  const error = new ProviderError(`No reply to ${method} ${describeUrl(url)}`, {
    detail: paragraphs(reason, note ?? fix),
    code: late ? "deadline_exceeded" : "unavailable",
    cause,
  });
  if (note) unrepeatable.add(error);
  return error;
}
