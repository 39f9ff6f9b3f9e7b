/**
 * A REST client for handlers. `client` builds a request (`url`, `request/`) and reads its reply (`reply`, `failure`,
 * `errors/`). In between, `transport/` follows redirects, takes the credentials for each hop from `auth/`, keeps the
 * pace and repeats what is safe to. `paginate` and `fetch` stand on the same transport.
 */
export { type RestClient, restClient } from "./client.ts";
export { isRestError, type RestError } from "./failure.ts";
export type { Auth, AuthFunction, PageOptions, RequestOptions, RestOptions } from "./options.ts";
