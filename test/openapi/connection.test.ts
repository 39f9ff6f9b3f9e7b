/** The provider block that a document's servers and security schemes give. */
import { expect, test } from "bun:test";
import { join } from "node:path";
import { tester } from "../../src/testing/index.ts";
import { crud, documentOf, id, object, projects, serve, string } from "./api.ts";
import { typeErrors } from "./project.ts";

const { base, generated } = projects();

const thing = object({ id, name: string });

/** Reads one object, and gives the last request. */
async function lookUp(project, api, provider, name = "thing") {
  const definitions = await import(join(project.folder, `src/generated/resources/${name}.ts`));
  await tester(definitions[`${name}Lookup`], { provider }).read({ id: "1" });
  return api.requests.at(-1);
}

const secured = (scheme, more = {}) =>
  generated(
    documentOf(
      crud("/things", thing),
      {},
      { security: [{ main: ["write"] }], components: { securitySchemes: { main: scheme } }, ...more },
    ),
  );

const found = () => ({ id: "1" });

test.each([
  [{ type: "http", scheme: "Bearer" }, { token: "t0ken" }, ["authorization", "Bearer t0ken"]],
  [{ type: "oauth2", flows: { implicit: {} } }, { token: "t0ken" }, ["authorization", "Bearer t0ken"]],
  [
    { type: "http", scheme: "basic" },
    { username: "user", password: "w0rd" },
    ["authorization", `Basic ${btoa("user:w0rd")}`],
  ],
  [{ type: "apiKey", in: "header", name: "X-Key" }, { api_key: "k3y" }, ["x-key", "k3y"]],
  [{ type: "apiKey", in: "cookie", name: "sid" }, { api_key: "k3y" }, ["cookie", "sid=k3y"]],
  [{ type: "apiKey", in: "query", name: "key" }, { api_key: "k3y" }, ["key", "k3y"]],
  [
    { type: "oauth2", flows: { clientCredentials: { tokenUrl: "/oauth/token" } } },
    { client_id: "me", client_secret: "s3cret" },
    ["authorization", "Bearer for-write"],
  ],
])("%j", async (scheme, credentials, [name, value]) => {
  using api = serve({
    "GET /things/1": found,
    "POST /oauth/token": ({ body }) => ({ access_token: `for-${body.scope}` }),
  });
  const project = await secured(scheme);
  const { headers, query } = await lookUp(project, api, { endpoint: api.url, ...credentials });
  expect(headers.get(name) ?? query[name]).toBe(value);
  await expect(lookUp(project, api, { endpoint: api.url })).rejects.toThrow(
    `ACME_${Object.keys(credentials)[0].toUpperCase()}`,
  );
});

test("a path without a host is added to the endpoint, once", async () => {
  using api = serve({ "GET /api/v1/things/1": found });
  const project = await generated(documentOf(crud("/things", thing), {}, { servers: [{ url: "/api/v1/" }] }));
  for (const path of ["", "/", "/api/v1", "/api/v1/"]) await lookUp(project, api, { endpoint: api.url + path });
  expect(api.requests).toHaveLength(4);
});

test("an operation's own server is used beside the document's, and never beside the user's own", async () => {
  const routes = { "GET /things/1": found, "GET /boxes/1": found, "GET /tools/1": found };
  using main = serve(routes);
  using other = serve(routes);
  using own = serve(routes);
  const boxes = crud("/boxes", thing);
  for (const item of Object.values(boxes)) item.servers = [{ url: other.url }];
  const paths = { ...crud("/things", thing), ...crud("/tools", thing), ...boxes };
  const project = await generated(
    documentOf(paths, {}, { servers: [{ url: "{base}", variables: { base: { default: main.url } } }] }),
  );
  for (const provider of [{}, { endpoint: own.url }])
    for (const name of ["thing", "box"]) await lookUp(project, own, provider, name);
  const labels = [main, other, own].map(({ requests }) => requests.map(({ label }) => label));
  expect(labels).toEqual([["GET /things/1"], ["GET /boxes/1"], ["GET /things/1", "GET /boxes/1"]]);
});

test("every project above type-checks", async () => {
  expect(await typeErrors(base)).toBe("");
});
