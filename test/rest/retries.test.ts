import { expect, test } from "bun:test";
import { restClient } from "terrabun/rest";
import { failure, json, QUICK, RESET, redirect, STALL, servers } from "./api.ts";

const serve = servers();
const clientOf = (api, options) => restClient({ baseUrl: api.url, retry: QUICK, ...options });

test.each(["get", "put", "delete"])("%s is repeated after a reset and a 503", async (method) => {
  const api = await serve(RESET, json({}, 503, { "retry-after": "0" }), json(1));
  expect(await clientOf(api)[method]("/")).toBe(1);
});

test.each([
  ["post", RESET, "unavailable"],
  ["post", json({}, 503), "unavailable"],
  ["patch", json({}, 500), "unavailable"],
  ["post", STALL, "deadline_exceeded"],
])("a %s that may have been carried out is not repeated (%#)", async (method, answer, code) => {
  const api = await serve(json(1), () => answer, json(1));
  // This leaves a connection to be used again, on which a runtime might retry by itself.
  await clientOf(api).get("/");
  const error = await failure(clientOf(api, { timeout: "300ms" })[method]("/", { body: {} }));
  expect([error.code, api.seen.length]).toEqual([code, 2]);
  expect(error.detail).toContain("may have been carried out");
});

test("a POST is repeated after a 429, up to the limit", async () => {
  const api = await serve(json({}, 429));
  expect([(await failure(clientOf(api).post("/"))).code, api.seen.length]).toEqual(["rate_limited", 3]);
});

test("a refused connection is unavailable, and a POST is repeated until there is one", async () => {
  const api = await serve(json(1));
  await new Promise((resolve) => api.server.close(resolve));
  expect(await failure(clientOf(api).get("/"))).toMatchObject({ code: "unavailable", cause: { code: "ECONNREFUSED" } });
  const posted = clientOf(api, { retry: { attempts: 500, delay: 5, maxDelay: 5 } }).post("/");
  await Bun.sleep(20);
  api.server.listen(Number(new URL(api.url).port), "127.0.0.1");
  expect(await posted).toBe(1);
});

test("each POST has one key for all of its tries", async () => {
  const api = await serve(RESET, json({}, 409), json(1));
  const client = clientOf(api, { idempotencyKey: "x-once" });
  await client.post("/");
  await client.post("/");
  const keys = api.seen.map(({ headers }) => headers["x-once"]);
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 0, 3]);
});

test("a failure after a 303 does not repeat the POST", async () => {
  const api = await serve(redirect(303, "/made"), json({}, 429), json(1));
  expect(await clientOf(api).post("/", { body: {} })).toBe(1);
  expect(api.seen.map(({ method, url }) => method + url)).toEqual(["POST/", "GET/made", "GET/made"]);
});

test("Retry-After outlasts the backoff, and an absurd one fails", async () => {
  const api = await serve(json({}, 429, { "retry-after": "86400" }), json({}, 429, { "retry-after": "60" }), json(1));
  expect((await failure(clientOf(api).get("/"))).detail).toContain("1440 minutes");
  expect((await failure(clientOf(api).get("/", { signal: AbortSignal.timeout(150) }))).name).toBe("TimeoutError");
  expect(api.seen).toHaveLength(2);
});

test("requests wait for a slot, and one that gives up takes none with it", async () => {
  const gate = Promise.withResolvers();
  const api = await serve(gate.promise);
  const client = clientOf(api, { concurrency: 1 });
  const first = client.get("/1");
  const impatient = client.get("/2", { signal: AbortSignal.timeout(50) });
  const last = client.get("/3");
  expect((await failure(impatient)).name).toBe("TimeoutError");
  await api.arrived;
  expect(api.seen).toHaveLength(1);
  gate.resolve(json(1));
  await Promise.all([first, last]);
  expect(api.seen.map(({ url }) => url)).toEqual(["/1", "/3"]);
});
