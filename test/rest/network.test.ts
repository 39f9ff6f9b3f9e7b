import { afterEach, expect, test } from "bun:test";
import { join } from "node:path";
import { restClient } from "terrabun/rest";
import { Workspace } from "terrabun/testing";
import { failedOnTheNetwork } from "../../src/lifecycle/call/http-failure.ts";
import { Pace } from "../../src/rest/transport/pace.ts";
import { Transport } from "../../src/rest/transport/transport.ts";
import { failure, json, QUICK, RESET, redirect, servers } from "./api.ts";
import { certificateChain } from "./certificate-chain.ts";
import { thingProvider } from "./provider.ts";

const serve = servers();
const clientOf = (api, options) => restClient({ baseUrl: api.url, retry: QUICK, ...options });
afterEach(() => {
  delete process.env.TF_APPEND_USER_AGENT;
});

async function closed() {
  const api = await serve(json(1));
  await new Promise((resolve) => api.server.close(resolve));
  return api;
}

/** Runs code in a process of its own, since Bun reads its roots and proxies once. */
async function printed(code, env) {
  const source = (path) => JSON.stringify(join(import.meta.dir, "../../src", path));
  const script = `import { restClient } from ${source("rest/index.ts")};
    import { prepareNetwork } from ${source("lifecycle/call/network.ts")};
    ${code}`;
  return (await Bun.spawn([process.execPath, "-e", script], { env }).stdout.text()).trim();
}

test("through Terraform, the User-Agent names Terraform and the provider, also to the token endpoint", async () => {
  process.env.TF_APPEND_USER_AGENT = " ci/7\n";
  const api = await serve(json({ id: "1", access_token: "zq-token" }));
  const auth = { oauth2: { tokenUrl: "/token", clientId: "me", clientSecret: "zq-secret" } };
  const { module } = thingProvider(api, { client: { auth } });
  await using workspace = await Workspace.create({ provider: module, config: `resource "acme_thing" "a" {}` });
  await workspace.apply();
  const [agent, ...others] = new Set(api.seen.map(({ headers }) => headers["user-agent"]));
  expect(agent).toMatch(/^Terraform\/\d\S+ \(\+https:\S+\) terrabun terraform-provider-acme\/dev ci\/7$/);
  expect(others).toEqual([]);
}, 60_000);

test("an author's User-Agent wins", async () => {
  const api = await serve(json(1));
  await clientOf(api, { headers: { "User-Agent": "mine" } }).get("/");
  expect(api.seen[0].headers["user-agent"]).toBe("mine");
});

test("an intermediate certificate is trusted, in tls.ca and in SSL_CERT_FILE", async () => {
  const { intermediate, leaf, key } = await certificateChain();
  const stranger = (await certificateChain()).intermediate;
  using api = Bun.serve({ hostname: "127.0.0.1", port: 0, tls: { cert: leaf, key }, fetch: () => Response.json(1) });
  const post = (ca) => restClient({ baseUrl: api.url.href, tls: { ca } }).post("/");
  expect(await post(intermediate)).toBe(1);
  const error = await failure(post(stranger));
  expect([error.code, failedOnTheNetwork(error)]).toEqual(["unavailable", false]);

  await using scratch = await Workspace.create();
  await scratch.write({ "own.pem": intermediate, "other.pem": stranger });
  const code = `prepareNetwork(); console.log(await fetch("${api.url}").then(({ ok }) => ok, () => false))`;
  expect(await printed(code, { SSL_CERT_FILE: join(scratch.dir, "own.pem") })).toBe("true");
  expect(await printed(code, { SSL_CERT_FILE: join(scratch.dir, "other.pem") })).toBe("false");
});

test("a SOCKS proxy is named as the limit, and nothing may have been carried out", async () => {
  const api = await serve(json(1));
  const code = `await restClient({ baseUrl: "${api.url}" }).post("/").catch(({ detail }) => console.log(detail))`;
  const detail = await printed(code, { HTTP_PROXY: api.url.replace("http", "socks5") });
  expect(detail).toContain("SOCKS proxies are not supported");
  expect(detail).not.toContain("carried out");
});

test("a request that never left is told from one that may have", async () => {
  expect(failedOnTheNetwork(await failure(clientOf(await closed()).post("/")))).toBe(false);

  const auth = { oauth2: { tokenUrl: (await serve(json({}, 503))).url, clientId: "me", clientSecret: "zq-secret" } };
  expect(failedOnTheNetwork(await failure(clientOf(await serve(json(1)), { auth }).post("/")))).toBe(false);

  const dying = await serve(() => dying.server.close() && RESET);
  const error = await failure(clientOf(dying).put("/"));
  expect([error.cause.code, failedOnTheNetwork(error)]).toEqual(["ECONNREFUSED", true]);

  const leading = await serve(redirect(303, (await closed()).url));
  expect(failedOnTheNetwork(await failure(clientOf(leading).post("/")))).toBe(true);
});

test.each(["get", "post"])("a create that cannot connect after a %s has written only if that wrote", async (method) => {
  const down = clientOf(await closed());
  let error: unknown;
  const create = async ({ client }) => {
    await client[method]("/");
    error = await failure(down.get("/"));
    throw error;
  };
  await failure(thingProvider(await serve(json(1)), { create }).thing.apply({}));
  expect(failedOnTheNetwork(error)).toBe(method === "post");
});

test.each([
  [[json({}, 502), json({}, 409)], true],
  [[RESET, json({}, 429), json({}, 409)], true],
  [[json({}, 502), redirect(307, "/there"), json({}, 409)], true],
  [[json({}, 429), json({}, 409)], false],
  [[json({}, 409)], false],
])("a reply says whether an earlier try may have been carried out (%#)", async (answers, mayBeDone) => {
  const url = new URL((await serve(...answers)).url);
  const transport = new Transport({
    origin: url.origin,
    credentials: { headers: new Headers(), query: new URLSearchParams() },
    limits: { attempts: 3, delay: 1, maxDelay: 1, concurrency: 1 },
    pace: new Pace(Infinity),
  });
  const reply = await transport.send({ method: "PUT", url, headers: new Headers() });
  expect([reply.response.status, reply.mayBeDone]).toEqual([409, mayBeDone]);
});
