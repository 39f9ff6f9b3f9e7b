import type { Duration } from "../provider/duration.ts";

/** What an optional attribute of the provider block gives. */
type Optional<T> = T | null | undefined;

/** Values by name. One that is null is left out. */
export type Named = Readonly<Record<string, Optional<string>>>;

export interface OAuth2Options {
  /** A URL, or a path under `baseUrl`. */
  readonly tokenUrl: Optional<string>;
  readonly clientId: Optional<string>;
  readonly clientSecret: Optional<string>;
  readonly scopes?: Optional<readonly string[]>;
  /** More members of the token request, such as `audience`. */
  readonly params?: Optional<Named>;
  /** Where the id and the secret go. Default: `"header"`, as basic authentication. */
  readonly credentialsIn?: Optional<"header" | "body">;
}

/**
 * Gives a credential that changes. It is awaited before each try, so it should keep what is still good.
 * `refused` is true once after the API has answered 401 to what it gave. Requests that wait share one call.
 *
 * @example
 * let session: string | undefined;
 * const bearer: AuthFunction = async ({ refused }) => {
 *   if (refused || !session) session = await logIn();
 *   return session;
 * };
 */
export type AuthFunction<T = string> = (last: { readonly refused: boolean }) => T | null | PromiseLike<T | null>;

/**
 * How requests prove who sends them. A kind whose values are null is left out, so that a provider can offer several.
 *
 * @example
 * const auth: Auth = { header: { "x-api-key": config.apiKey } };
 */
export interface Auth {
  readonly bearer?: Optional<string | AuthFunction>;
  readonly basic?: Optional<{ readonly username: Optional<string>; readonly password: Optional<string> }>;
  /** Headers by name. A function may give one of them, or all. */
  readonly header?: Optional<
    Readonly<Record<string, Optional<string | AuthFunction>>> | AuthFunction<Readonly<Record<string, string | null>>>
  >;
  readonly query?: Optional<Named>;
  /** The client credentials grant. The token is renewed before it expires, and once after a 401. */
  readonly oauth2?: Optional<OAuth2Options>;
}

export interface TlsOptions {
  /** The authorities to trust for the API, as PEM text. */
  readonly ca?: Optional<string>;
  /** The client's certificate, as PEM text. */
  readonly cert?: Optional<string>;
  /** The private key of `cert`, as PEM text. */
  readonly key?: Optional<string>;
  /** Accepts any certificate from the API. */
  readonly insecure?: Optional<boolean>;
}

export interface RetryLimits {
  /** How many tries in all. Above 1, waiting as long as a rate limit says costs none. Default: 5. */
  readonly attempts?: Optional<number>;
  /** The first pause; each later one doubles. Default: 500 ms. */
  readonly delay?: Optional<Duration>;
  /** The longest pause, unless the API asks for more. Default: 10 s. */
  readonly maxDelay?: Optional<Duration>;
}

/**
 * How a client reaches its API.
 *
 * @example
 * const options: RestOptions = { baseUrl: "https://api.acme.test/v1", auth: { bearer: token }, concurrency: 4 };
 */
export interface RestOptions {
  /** Where paths start. Only its origin gets `auth`, `headers` and the client certificate. */
  readonly baseUrl: string;
  readonly auth?: Optional<Auth>;
  /** Sent with every request. */
  readonly headers?: Optional<Named>;
  readonly tls?: Optional<TlsOptions>;
  readonly retry?: Optional<RetryLimits | false>;
  /** How many requests may be in flight. Default: any number. */
  readonly concurrency?: Optional<number>;
  /** How many requests may start in a second. They are spaced evenly, and a fraction will do. Default: any number. */
  readonly rate?: Optional<{ readonly perSecond: Optional<number> }>;
  /** The limit of each try. Default: none. */
  readonly timeout?: Optional<Duration>;
  /** The header by which the API knows a repeated POST or PATCH. Each gets a fresh key, and may then be retried. */
  readonly idempotencyKey?: Optional<string>;
  /** Whether a 404 or 410 is the API's own word that the object is gone. Default: any is, except an HTML page. */
  readonly notFound?: Optional<(reply: { readonly status: number; readonly body: unknown }) => boolean>;
  /**
   * A path that answers whenever the API is there, such as `"/version"`. With it, a 404 means "gone" only once the API
   * has answered something else, so that a wrong endpoint cannot empty the state.
   */
  readonly witness?: Optional<string>;
}

export interface ReadOptions {
  /** Holds a value for each `{name}` in the path, and each `{+name}`, which keeps its slashes. A whole state will do. */
  readonly path?: object | undefined;
  /** An array repeats its name, and a null is left out. */
  readonly query?: object | undefined;
  /** Laid over the client's. */
  readonly headers?: Named | undefined;
  /**
   * `true` has a 404 confirmed as the client's `witness` does, by what lies above this request's path. A path is asked
   * as well. `false` takes a 404 at its word.
   */
  readonly witness?: boolean | string | undefined;
  /** Whether a failure means that the object is gone, for an API that says so with a 400, a 403 or a page. */
  readonly alsoGone?: ((reply: { readonly status: number; readonly body: unknown }) => boolean) | undefined;
  /** Gives a reply that is not JSON as its text, unless it is an HTML page. */
  readonly acceptText?: boolean | undefined;
  /** Ends the request, besides the handler's signal. */
  readonly signal?: AbortSignal | undefined;
}

/**
 * The parts of one request.
 *
 * @example
 * const options: RequestOptions = { path: state, query: { force: true }, body: changes.patch };
 */
export interface RequestOptions extends ReadOptions {
  /** Sent as JSON. Null members are left out, except by `patch` and inside a free-form value. */
  readonly body?: unknown;
  /** Sent as a form, with nested members in brackets: `disk[gb]=10`. */
  readonly form?: object | undefined;
  /** Sent as `multipart/form-data`. A `File`, a `Blob` or bytes are a file, and an object is a part of JSON. */
  readonly multipart?: object | undefined;
  /** Sent as it is, as `text/plain` unless the request's `headers` name another type. */
  readonly text?: string | undefined;
  /** `false` keeps a PUT from being repeated after a try that may have been carried out, as one that makes a new id. */
  readonly idempotent?: false | undefined;
  /** Sends null members, as `patch` does. */
  readonly nulls?: "keep" | undefined;
}

/**
 * Where a page has its items, and how the next is asked for: by `next`, `cursor`, `page` or `offset`, or else by the
 * `Link` header. A place in the reply is a dotted path, in which `-1` is an array's last element.
 *
 * @example
 * const options: PageOptions = { items: "data", cursor: { param: "after", from: "meta.cursor" } };
 */
export interface PageOptions extends ReadOptions {
  /** The place of the array, or a function that finds it. Default: the reply itself. */
  readonly items?: string | ((body: unknown, headers: Headers) => unknown);
  /** The place of the next page's URL. */
  readonly next?: string;
  /** The query parameter that takes a cursor, and the cursor's place. */
  readonly cursor?: { readonly param: string; readonly from: string };
  /** The query parameter that counts pages, from `start` or 1, up to an empty one. */
  readonly page?: { readonly param: string; readonly start?: number };
  /** The query parameter that counts items, from `start` or 0, up to an empty page. */
  readonly offset?: { readonly param: string; readonly start?: number };
  /** The place of a flag that is false on the last page. */
  readonly hasMore?: string;
  /** The place of the number of items on all pages. */
  readonly total?: string;
}
