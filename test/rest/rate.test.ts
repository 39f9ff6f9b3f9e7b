import { expect, test } from "bun:test";
import { ProviderError, retry, waitFor } from "terrabun";
import { restClient } from "terrabun/rest";
import { Workspace } from "terrabun/testing";
import { Retries } from "../../src/rest/transport/retries.ts";
import { logCapture } from "../debug/capture.ts";
import { failure, json, QUICK, servers } from "./api.ts";
import { thingProvider } from "./provider.ts";

const serve = servers();
const capture = logCapture();
const clientOf = (api, options) => restClient({ baseUrl: api.url, retry: QUICK, ...options });
const limited = (ms) => json({}, 429, { "retry-after-ms": String(ms) });

test("through Terraform, many creates get past a limit with two tries each", async () => {
  let [windowEnd, taken, made] = [0, 0, 0];
  const api = await serve(({ method, url }) => {
    if (method !== "POST") return json({ id: url.split("/").at(-1) });
    if (Date.now() >= windowEnd) [windowEnd, taken] = [Date.now() + 100, 0];
    return ++taken > 1 ? limited(30) : json({ id: String(++made) });
  });
  const { module } = thingProvider(api, { client: { retry: { attempts: 2, delay: 1 } } });
  const config = `resource "acme_thing" "many" { count = 12 }`;
  await using workspace = await Workspace.create({ provider: module, config });
  await workspace.apply();
  expect(made).toBe(12);
}, 60_000);

test.each([
  ["that states its wait", limited(150), QUICK],
  ["that does not", json({}, 429), { delay: 300 }],
  ["that was a last try", limited(150), false],
])("a refusal %s holds back the other requests too", async (_, refusal, retry) => {
  const times = [];
  const api = await serve(() => (times.push(performance.now()) === 1 ? refusal : json(1)));
  const client = clientOf(api, { retry });
  const first = client.get("/first").catch(() => {});
  await api.arrived;
  await Bun.sleep(60);
  await Promise.all([first, client.get("/second")]);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(149);
});

test("a POST is repeated after a 403 that is a rate limit, and after no other", async () => {
  const quota = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "0.01" };
  const api = await serve(json({}, 403, quota), json({}, 403), json({}, 403, quota));
  expect([(await failure(clientOf(api).post("/"))).code, api.seen.length]).toEqual(["permission_denied", 2]);
  const error = await failure(clientOf(api, { retry: false }).post("/"));
  expect([error.code, error.retryAfter, api.seen.length]).toEqual(["rate_limited", 10, 3]);
});

test("an API that always says to come back at once is given up on", async () => {
  const api = await serve(json({}, 429, { "retry-after": "0" }));
  expect([(await failure(clientOf(api).get("/"))).code, api.seen.length]).toEqual(["rate_limited", 63]);
});

test.each([
  [429, "limited", 15 + 2],
  [503, "uncertain", 2],
])("a %d that always asks for a minute is given up on", (status, verdict, repeats) => {
  const retries = new Retries({ attempts: 3, delay: 1, maxDelay: 1 });
  const response = new Response(null, { status, headers: { "retry-after": "60" } });
  const decisions = Array.from({ length: 100 }, () => retries.after(verdict, response));
  expect(decisions.findIndex(({ repeat }) => !repeat)).toBe(repeats);
});

test("rate spaces all requests, and one that gives up does not stop the line", async () => {
  const api = await serve(json({}, 503), json(1));
  const client = clientOf(api, { rate: { perSecond: 20 } });
  const started = performance.now();
  const first = client.get("/");
  const impatient = failure(client.get("/", { signal: AbortSignal.timeout(5) }));
  await Promise.all([first, impatient, client.fetch("/"), client.post("/")]);
  expect(api.seen).toHaveLength(4);
  expect(performance.now() - started).toBeGreaterThanOrEqual(149);
});

test.each([[{ perSecond: 0 }], [{ perSecond: "5" }], [{ perMinute: 5 }], [5]])("the rate %j is refused", (rate) => {
  expect(() => restClient({ baseUrl: "http://localhost", rate })).toThrow("rate");
});

test.each([
  [{ delay: 1 }, {}, 5],
  [QUICK, {}, 3],
  [QUICK, { attempts: 10 }, 9],
  [false, {}, 5],
  [QUICK, { attempts: 2, when: () => true }, 6],
])("a client with %j inside retry with %j makes %d requests", async (limits, options, count) => {
  const api = await serve(json({}, 503));
  const client = clientOf(api, { retry: limits });
  await failure(retry(() => client.get("/"), { delay: 1, ...options }));
  expect(api.seen).toHaveLength(count);
});

test("waitFor goes on after a client has used up its tries", async () => {
  const api = await serve(...Array(7).fill(json({}, 503)), json(1));
  expect(await waitFor(() => clientOf(api).get("/"), { delay: 1 })).toBe(1);
});

test("a retryAfter that must mean seconds is warned of, but not a client's own", async () => {
  const { lines } = capture({ TF_LOG: "warn" });
  const twice = (work) => failure(retry(work, { attempts: 2, delay: 1 }));
  const client = clientOf(await serve(limited(2)), { retry: false });
  await twice(() => client.get("/"));
  for (const retryAfter of [0, "2ms", 2]) {
    await twice(() => Promise.reject(new ProviderError("Busy", { code: "rate_limited", retryAfter })));
  }
  expect(lines).toEqual([expect.stringContaining("means 2 milliseconds")]);
});
