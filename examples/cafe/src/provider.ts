import { defineProvider, rules, t } from "terrabun";
import { restClient } from "terrabun/rest";

export const cafe = defineProvider({
  address: "registry.terraform.io/terrabun/cafe",
  description: "Places orders and manages the staff of a cafe, through its REST API.",
  schema: {
    endpoint: t
      .string()
      .check(rules.pattern(/^https?:\/\/./, "Must start with `http://` or `https://`."))
      .env("CAFE_ENDPOINT")
      .default("http://127.0.0.1:8787")
      .describe("The API's base URL."),
    token: t.string().sensitive().env("CAFE_TOKEN").describe("The API token."),
    request_timeout_seconds: t
      .number()
      .check(rules.range({ min: 0.1, max: 3600 }))
      .default(30)
      .describe("How long to wait for a reply before trying again."),
  },
  configure: ({ config }) =>
    restClient({
      baseUrl: config.endpoint,
      auth: { bearer: config.token },
      timeout: config.request_timeout_seconds * 1000,
      retry: { delay: "100ms" },
      // Every try carries the same key, so one whose reply was lost does not make a second object.
      idempotencyKey: "idempotency-key",
      // Only the API's own 404 is believed. One from some other server must not drop objects from state.
      notFound: ({ body }) => typeof Object(body).error === "string",
    }),
});
