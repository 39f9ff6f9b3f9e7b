/**
 * A REST client for handlers. `client` builds a request (`url`, `request/`) and reads its reply (`reply`, `failure`,
 * `errors/`). In between, `transport/` follows redirects, takes the credentials for each hop from `auth/`, keeps the
 * pace and repeats what is safe to. `paginate` and `fetch` stand on the same transport.
 *
 * `resource/` is `restResource`, which makes a resource's handlers from its routes.
 */
export { type RestClient, restClient } from "./client.ts";
export { isRestError, type RestError } from "./failure.ts";
export type { Auth, AuthFunction, PageOptions, RequestOptions, RestOptions } from "./options.ts";
export { restResource } from "./resource/define.ts";
export type { Step } from "./resource/options.ts";
