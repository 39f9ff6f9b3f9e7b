import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";
import { tester, Workspace } from "terrabun/testing";
import { logCapture } from "../debug/capture.ts";
import { failure, html, json, QUICK, RESET, STALL, servers } from "./api.ts";

const serve = servers();
const capture = logCapture();

function define(api, options, overrides) {
  const acme = defineProvider({
    address: "registry.terraform.io/acme/acme",
    schema: {},
    configure: () => restClient({ baseUrl: api.url, retry: QUICK, ...options }),
  });
  const server = acme.resource({
    name: "server",
    schema: {
      id: t.bigint().computed().stable(),
      load: t.number().computed().nullable(),
      price: t.decimal().computed().nullable(),
    },
    create: ({ client, plan }) => client.post("/servers", { body: plan }),
    read: ({ client, state }) => client.get("/servers/{id}", { path: state }),
    delete: ({ client, state }) => client.delete("/servers/{id}", { path: state }),
    ...overrides,
  });
  return { module: acme.module([server]), web: tester(server) };
}

const aborted = (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve));

/** A create whose first request gets `answer` only once the handler has timed out. */
async function lateCreate(answer, options) {
  const late = Promise.withResolvers();
  const api = await serve(late.promise, json({ id: 7 }));
  const create = ({ client, signal }) => {
    aborted(signal).then(() => late.resolve(answer));
    return client.post("/servers", { signal });
  };
  const { web } = define(api, options, { timeouts: { create: "100ms" }, create });
  await web.apply({}).catch(() => {});
  return [web.state?.id, api.seen.filter(({ method }) => method === "POST").length];
}

test.each([
  ["is let finish", json({ id: 7 }), {}, [7n, 1]],
  ["is not retried", json({}, 429), {}, [undefined, 1]],
  ["is not retried if it was refused, even with a key", json({}, 429), { idempotencyKey: "k" }, [undefined, 1]],
  ["is retried with its key, to learn the id", RESET, { idempotencyKey: "k" }, [7n, 2]],
])("after an abort, a create's request %s", async (_, answer, options, expected) => {
  expect(await lateCreate(answer, options)).toEqual(expected);
});

test("after an abort, a create's request is not started", async () => {
  const api = await serve(json({ id: 7 }));
  const create = ({ client, signal }) => aborted(signal).then(() => client.post("/servers"));
  await failure(define(api, {}, { timeouts: { create: "10ms" }, create }).web.apply({}));
  expect(api.seen).toEqual([]);
});

test.each([
  ["a stalled request", STALL],
  ["a backoff", json({}, 429, { "retry-after": "200" })],
])("a read's signal ends %s unasked", async (_, answer) => {
  const ended = Promise.withResolvers();
  const read = ({ client, signal }) => client.get("/").finally(() => ended.resolve(signal.aborted));
  const { web } = define(
    await serve(answer),
    {},
    { timeouts: { read: "50ms" }, read, create: () => ({ id: 1n }), import: "id" },
  );
  await failure(web.import("1"));
  expect(await ended.promise).toBe(true);
});

test.each([
  ["0.10000000000000001", 0.1],
  ["0.1000000000000000055511151231257827", 0.1],
  ["1e21", 1e21],
])("%s fits a t.number(), and a longer fraction stays exact in a t.decimal()", async (text, load) => {
  const api = await serve(json(`{"id":1,"load":${text},"price":0.12345678901234567890123}`));
  expect(await define(api).web.apply({})).toEqual({ id: 1n, load, price: "0.12345678901234567890123" });
});

test("the API's 404 drops an object from state, and a proxy's does not", async () => {
  let answer = json({ id: 1 });
  const { web } = define(await serve(() => answer));
  await web.apply({});
  answer = html(404);
  expect((await failure(web.read())).message).toContain("HTML page");
  answer = json({}, 404);
  expect(await web.read()).toBeNull();
});

test("through Terraform, a long id is exact and the log has no credential", async () => {
  const api = await serve(({ headers }) => json(`{"id":9007199254740993,"echo":"${headers.authorization}"}`));
  const { module } = define(api, { auth: { basic: { username: "me", password: "zq-real" } } });
  await using workspace = await Workspace.create({ provider: module, config: `resource "acme_server" "web" {}` });
  const { lines } = capture({ TF_LOG: "debug" });
  await workspace.apply();
  expect((await workspace.state()).get("acme_server.web").id).toBe(9007199254740993n);
  await workspace.destroy();
  expect(api.seen.at(-1)).toMatchObject({ method: "DELETE", url: "/servers/9007199254740993" });
  expect(lines.join()).toContain("Received HTTP Response");
  for (const secret of ["zq-real", btoa("me:zq-real")]) expect(lines.join()).not.toContain(secret);
}, 60_000);

test("pages that are walked outside their handler still follow its signal", async () => {
  let pages: unknown;
  const create = async ({ client, signal }) => {
    pages = client.paginate("/servers");
    await aborted(signal);
    return { id: 1n };
  };
  const api = await serve(json([1]));
  await define(api, {}, { timeouts: { create: "10ms" }, create })
    .web.apply({})
    .catch(() => {});
  await failure(Array.fromAsync(pages));
  expect([typeof pages, api.seen]).toEqual(["object", []]);
});
