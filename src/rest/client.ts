import { runningHandler, trackHandlers } from "../provider/running-handler.ts";
import { Absence } from "./absence.ts";
import { credentialsOf } from "./auth/credentials.ts";
import { functionSources } from "./auth/functions.ts";
import { Login } from "./auth/login.ts";
import { oauth2Source } from "./auth/oauth2.ts";
import { failureOf } from "./failure.ts";
import { fetchThrough } from "./fetch.ts";
import type { PageOptions, ReadOptions, RequestOptions, RestOptions } from "./options.ts";
import { paginate } from "./paginate.ts";
import { dataOf } from "./reply.ts";
import { encodeBody } from "./request/body.ts";
import { checkBaseUrl, checkHeaders, checkLimits, checkNames } from "./settings.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { Pace } from "./transport/pace.ts";
import type { TransportSettings } from "./transport/setup.ts";
import { checkTls, tlsForApi, tlsForOthers } from "./transport/tls.ts";
import { Transport } from "./transport/transport.ts";
import { watchForUnheededError } from "./unheeded.ts";
import { buildUrl } from "./url.ts";

// On load, so that even the handler that makes the first client is known to it.
trackHandlers();

/**
 * What `restClient` gives. A method resolves to the reply's JSON, which it takes to be a `T` without checking, or to
 * `undefined` if the reply is empty.
 *
 * @example
 * const getServer = (client: RestClient, id: string) => client.get<Server>("/servers/{id}", { path: { id } });
 */
export interface RestClient {
  get<T = unknown>(path: string, options?: ReadOptions): Promise<T>;
  /** It is repeated only if it surely was not carried out, or has an idempotency key. */
  post<T = unknown>(path: string, options?: RequestOptions): Promise<T>;
  put<T = unknown>(path: string, options?: RequestOptions): Promise<T>;
  /** It sends null members, which unset, and is repeated only as a POST is. */
  patch<T = unknown>(path: string, options?: RequestOptions): Promise<T>;
  /** A reply that is not JSON gives `undefined`, unless it is a page. */
  delete<T = void>(path: string, options?: RequestOptions): Promise<T>;
  /** Any of the above, for a caller that needs the reply's status or headers too. */
  request<T = unknown>(
    method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE",
    path: string,
    options?: RequestOptions,
  ): Promise<{ readonly status: number; readonly headers: Headers; readonly url: string; readonly body: T }>;
  /** The items of every page. A page is fetched once its items are needed. */
  paginate<T = unknown>(path: string, options?: PageOptions): AsyncIterable<T>;
  /** A `fetch` with this client's credentials, TLS, retries, limits and logging. It resolves for any status. */
  readonly fetch: typeof fetch;
}

const OPTIONS = [
  "baseUrl",
  "auth",
  "headers",
  "tls",
  "retry",
  "concurrency",
  "rate",
  "timeout",
  "idempotencyKey",
  "notFound",
  "witness",
];

function transportFor(base: URL, options: RestOptions): Transport {
  const { auth, idempotencyKey } = options;
  const tls = options.tls ?? {};
  checkTls(tls);
  if (idempotencyKey) checkHeaders({ [idempotencyKey]: "" });
  const limits = checkLimits(options);
  const settings: TransportSettings = {
    origin: base.origin,
    credentials: credentialsOf(options),
    tls: tlsForApi(tls),
    tlsForOthers: tlsForOthers(tls),
    limits,
    pace: new Pace(limits.perSecond),
    caller: runningHandler()?.caller,
    idempotencyKey,
  };
  const sources = functionSources(auth ?? {});
  const oauth2 = auth?.oauth2 && oauth2Source(base, auth.oauth2, settings);
  if (oauth2) sources.push(oauth2);
  return new Transport({ ...settings, login: sources.length > 0 ? new Login(sources) : undefined });
}

/**
 * A client for a JSON API. It authenticates, retries what is safe to repeat, logs, keeps numbers exact, follows the
 * running handler's `signal`, and throws failures as `ProviderError`s.
 *
 * @example
 * const client = restClient({ baseUrl: config.endpoint, auth: { bearer: config.token } });
 * const server = await client.get<Server>("/servers/{id}", { path: state });
 */
export function restClient(options: RestOptions): RestClient {
  checkNames("configuration", options, OPTIONS);
  const base = checkBaseUrl(options.baseUrl);
  const transport = transportFor(base, options);
  const absence = new Absence(base, transport, options);
  const clientType = checkHeaders(options.headers).get("content-type");

  const bodiless = (method: string, path: string, given: ReadOptions): Outgoing => ({
    method,
    url: buildUrl(base, path, given),
    headers: checkHeaders(given.headers),
    signal: given.signal,
    handler: runningHandler(),
  });
  const build = async (method: string, path: string, given: RequestOptions): Promise<Outgoing> => {
    const request = { ...bodiless(method, path, given), idempotent: given.idempotent };
    const body = await encodeBody(method, given, clientType);
    if (!body) return request;
    // Only the encoder's own type has the boundary between the parts.
    if (given.multipart || !request.headers.has("content-type")) request.headers.set("content-type", body.type);
    return { ...request, body: body.content };
  };
  const succeed = async (request: Outgoing, given: ReadOptions, mayBeGone = true): Promise<Reply> => {
    const reply = await transport.send(request);
    if (!reply.response.ok) throw mayBeGone ? await absence.failureOf(request, reply, given) : failureOf(reply);
    absence.witness.saw(request, reply);
    return reply;
  };
  const exchange = async (method: string, path: string, given: RequestOptions): Promise<[Reply, unknown]> => {
    const reply = await succeed(await build(method, path, given), given);
    const body = dataOf(method, reply, given.acceptText);
    watchForUnheededError(reply, body);
    return [reply, body];
  };
  const sender =
    (method: string) =>
    async <T>(path: string, given: RequestOptions = {}): Promise<T> => {
      const [, body] = await exchange(method, path, given);
      return body as T;
    };

  return {
    get: sender("GET"),
    post: sender("POST"),
    put: sender("PUT"),
    patch: sender("PATCH"),
    delete: sender("DELETE"),
    async request<T>(method: string, path: string, given: RequestOptions = {}) {
      const [{ request, response }, body] = await exchange(method, path, given);
      return { status: response.status, headers: response.headers, url: request.url.href, body: body as T };
    },
    paginate<T>(path: string, given: PageOptions = {}): AsyncIterable<T> {
      // A handler may return the list for others to walk, outside any handler.
      const asker = runningHandler();
      const fetchPage = (request: Outgoing, first: boolean): Promise<Reply> =>
        succeed({ ...request, handler: runningHandler() ?? asker }, given, first);
      return {
        [Symbol.asyncIterator]: () => paginate(bodiless("GET", path, given), given, fetchPage) as AsyncGenerator<T>,
      };
    },
    fetch: fetchThrough(transport, base),
  };
}
