/**
 * A REST client for handlers. `client` builds a request (`url`, `encode`) and reads its reply (`reply`, `failure`).
 * In between, `transport` follows redirects, picks the credentials for each hop and repeats what `retries` allows.
 * `paginate` and `fetch` stand on the same transport.
 */
export { type RestClient, restClient } from "./client.ts";
export { isRestError, type RestError } from "./failure.ts";
export type { Auth, PageOptions, RequestOptions, RestOptions } from "./options.ts";
