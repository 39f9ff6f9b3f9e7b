/** One `restResource` for each way to name an object and each way to read it. */
import { defineProvider, t } from "terrabun";
import { restClient, restResource } from "terrabun/rest";

/** How long the provider waits for a reply. */
export const PATIENCE_MS = 1000;

const acme = defineProvider({
  address: "registry.terraform.io/acme/acme",
  schema: { endpoint: t.string() },
  configure: ({ config }) =>
    restClient({ baseUrl: config.endpoint, timeout: PATIENCE_MS, retry: { attempts: 3, delay: 1 } }),
});

const id = t.string().computed().stable();
const name = t.string().requiresReplace();
const zone = t.string().requiresReplace();

/** `block` holds the resource's address, so that the audit can tell whose an object is. */
const common = { block: t.string(), note: t.string() };

const PAGES = { items: "items", next: "next" };
const lag = "500ms";

/** The API chooses its id. */
const server = restResource(acme, {
  name: "server",
  schema: { id, zone, ...common },
  create: "POST /servers",
  read: "GET /servers/{id}",
  update: "PATCH /servers/{id}",
  delete: "DELETE /servers/{id}",
  lag,
});

/** Users choose its name, and the PUT overwrites whatever has that name. */
const bucket = restResource(acme, {
  name: "bucket",
  schema: { id, name, ...common },
  create: "PUT /buckets/{name}",
  read: "GET /buckets/{name}",
  update: "PUT /buckets/{name}",
  delete: "DELETE /buckets/{name}",
  lag,
});

/** It is found by its id, in a list with pages. */
const rule = restResource(acme, {
  name: "rule",
  schema: { id, zone, ...common },
  create: "POST /rules",
  read: { call: "GET /rules", find: ["id"], ...PAGES },
  update: "PATCH /rules/{id}",
  delete: "DELETE /rules/{id}",
  lag,
});

/** It is found by a name that users choose, in the list of a parent. A 404 for that list may mean that both are gone. */
const member = restResource(acme, {
  name: "member",
  schema: { team: t.string().requiresReplace(), name, ...common },
  create: "PUT /teams/{team}/members/{name}",
  read: { call: "GET /teams/{team}/members", find: ["name"], ...PAGES },
  update: "PATCH /teams/{team}/members/{name}",
  delete: "DELETE /teams/{team}/members/{name}",
  lag,
});

export default acme.module([server, bucket, rule, member]);
