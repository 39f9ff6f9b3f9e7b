import { namesCredential } from "../credential-names.ts";
import { createLogger, type Logger } from "../logger.ts";
import { MASK, MIN_SECRET_LENGTH, maskSecrets } from "../secrets.ts";
import { describeBody, isUnshowable, peekBody } from "./body.ts";
import { maskParameters } from "./credentials.ts";

type Input = string | URL | Request;

/** `fetch` does not tell which version it spoke. This is the one that Bun uses unless it is asked for another. */
const VERSION = "HTTP/1.1";

const maskUrl = (url: string): string => maskParameters(maskSecrets(url));

/** One field per header, capitalised as Go does. */
function headerFields(headers: Headers): Record<string, string> {
  return Object.fromEntries(
    Array.from(headers, ([name, value]) => [
      name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase()),
      namesCredential(name) ? MASK : maskUrl(value),
    ]),
  );
}

/** The credentials in a request's headers, without their scheme. A server may quote them in its reply. */
function credentialsOf(headers: Headers): string[] {
  return [...headers]
    .filter(([name]) => namesCredential(name))
    .map(([, value]) => value.replace(/^\w+ +/, ""))
    .filter((value) => value.length >= MIN_SECRET_LENGTH);
}

const givenBody = (body: NonNullable<RequestInit["body"]>, headers: Headers): string =>
  isUnshowable(headers) ? "[not shown]" : describeBody(body);

async function exchange(http: Logger, input: Input, init: RequestInit | undefined): Promise<Response> {
  const request = input instanceof Request ? input : undefined;
  const headers = new Headers(init?.headers ?? request?.headers);
  const log = http.child({ tf_http_trans_id: crypto.randomUUID() }).mask({ strings: credentialsOf(headers) });
  log.debug("Sending HTTP Request", {
    tf_http_op_type: "request",
    tf_http_req_method: (init?.method ?? request?.method ?? "GET").toUpperCase(),
    tf_http_req_uri: maskUrl(request?.url ?? String(input)),
    tf_http_req_version: VERSION,
    tf_http_req_body: init?.body ? givenBody(init.body, headers) : request ? await peekBody(request) : "",
    ...headerFields(headers),
  });

  const started = performance.now();
  const response = await fetch(input, init).catch((error: unknown) => {
    log.debug("HTTP Request Failed", { tf_http_op_type: "response", error: maskUrl(String(error)) });
    throw error;
  });
  // Awaited, so that the entry belongs to the handler's call and waits with the others for its secrets.
  log.debug("Received HTTP Response", {
    tf_http_op_type: "response",
    tf_http_res_status_code: response.status,
    tf_http_res_status_reason: `${response.status} ${response.statusText}`.trim(),
    tf_http_res_version: VERSION,
    tf_http_res_duration_ms: Math.round(performance.now() - started),
    tf_http_res_body: await peekBody(response),
    ...headerFields(response.headers),
  });
  return response;
}

function logged(input: Input, init?: RequestInit): Promise<Response> {
  const log = createLogger("http");
  return log.enabled("debug") ? exchange(log, input, init) : fetch(input, init);
}

/**
 * A `fetch` that logs each request and response at `debug`, in the subsystem `http`. Credentials in headers, URLs and
 * bodies are masked, and long bodies are cut. With logging off it is plain `fetch`.
 *
 * @example
 * const response = await loggingFetch(`${endpoint}/servers`, { headers: { authorization: `Bearer ${token}` }, signal });
 */
export const loggingFetch: typeof fetch = /* @__PURE__ */ Object.assign(logged, {
  preconnect: (...args: Parameters<typeof fetch.preconnect>) => fetch.preconnect(...args),
});
