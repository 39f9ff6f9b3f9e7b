import { afterEach, expect, jest, spyOn, test } from "bun:test";
import { NotFoundError } from "terrabun";
import { isRestError, restClient } from "terrabun/rest";
import { logCapture } from "../debug/capture.ts";
import { failure, json, QUICK, redirect, STALL, servers } from "./api.ts";
import { thingProvider } from "./provider.ts";

const serve = servers();
const capture = logCapture();
afterEach(() => jest.restoreAllMocks());

/** An API that takes only its latest ticket, and refuses any other after a delay that the path names. */
async function sessions() {
  const state = { logins: 0, valid: "" };
  const api = await serve(async ({ url, headers }) => {
    if (url === "/login") {
      state.valid = `zq-ticket-${++state.logins}`;
      return json({ ticket: state.valid });
    }
    const sent = (headers["x-who"] ?? headers.authorization)?.replace("Bearer ", "");
    if (sent === state.valid) return json(state.logins);
    await Bun.sleep(Number(url.slice(1)) || 0);
    return json({ message: `${sent} has expired` }, 401);
  });
  return { api, state };
}

function keeping(logIn) {
  let ticket: unknown;
  return async ({ refused }) => {
    if (refused || !ticket) ticket = (await logIn()).ticket;
    return ticket;
  };
}

test.each([
  ["bearer", (give) => ({ bearer: give })],
  ["one header", (give) => ({ header: { "x-who": give, "x-fixed": "zq-fixed" } })],
  ["all headers", (give) => ({ header: async (last) => ({ "x-who": await give(last), "x-none": null }) })],
])("a function for %s logs in once for many refusals, early or late, and is masked", async (_, authOf) => {
  const { lines } = capture();
  const { api, state } = await sessions();
  const issuer = restClient({ baseUrl: api.url });
  const client = restClient({ baseUrl: api.url, auth: authOf(keeping(() => issuer.post("/login"))) });
  const three = () => Promise.all([client.get("/0"), client.post("/0"), client.get("/60")]);
  expect(await three()).toEqual([1, 1, 1]);
  state.valid = "";
  expect(await three()).toEqual([2, 2, 2]);
  expect(lines.join()).toContain("has expired");
  expect(lines.join()).not.toContain("zq-ticket");
});

test.each(["the same", "another"])("a login through %s client needs no free slot", async (which) => {
  const { api, state } = await sessions();
  const options = { baseUrl: api.url, concurrency: 1, rate: { perSecond: 1000 } };
  const bearer = keeping(() => (which === "another" ? restClient(options) : client).post("/login"));
  const client = restClient({ ...options, auth: { bearer } });
  await client.get("/");
  state.valid = "";
  expect(await Promise.all([client.get("/"), client.get("/")])).toEqual([2, 2]);
});

test("it is asked before each try, renews once, and is not asked for another origin", async () => {
  const other = await serve(json({}, 401));
  const api = await serve(json({}, 503), json({}, 401), json({}, 401), redirect(302, other.url));
  const told = [];
  const bearer = ({ refused }) => `zq-${told.push(refused)}`;
  const client = restClient({ baseUrl: api.url, retry: QUICK, auth: { bearer } });
  expect((await failure(client.get("/"))).status).toBe(401);
  await failure(client.get("/"));
  expect(told).toEqual([false, false, true, false]);
  expect(api.seen.map(({ headers }) => headers.authorization.at(-1)).join("")).toBe("1234");
  expect(other.seen.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test("a refusal that comes during a call is told to the next", async () => {
  const api = await serve(({ headers }) => (headers.authorization === "Bearer zq-new" ? json(1) : json({}, 401)));
  const answers = [() => "zq-old", () => Bun.sleep(60).then(() => "zq-old")];
  const bearer = ({ refused }) => (refused ? "zq-new" : answers.shift()());
  const client = restClient({ baseUrl: api.url, auth: { bearer } });
  const first = client.get("/");
  await api.arrived;
  expect(await Promise.all([first, client.get("/")])).toEqual([1, 1]);
});

test("a login that fails with a 404 does not drop the object, and is still owed", async () => {
  let expired = false;
  const api = await serve(({ url }) => (url === "/login" ? json({}, 404) : json({ id: "1" }, expired ? 401 : 200)));
  const told = [];
  const bearer = ({ refused }) => {
    told.push(refused);
    return refused ? restClient({ baseUrl: api.url }).post("/login") : "zq-old";
  };
  const { thing } = thingProvider(api, { client: { auth: { bearer } } });
  await thing.apply({});
  expired = true;
  expect((await failure(thing.read())).message).toContain("Cannot get credentials");
  await failure(thing.destroy());
  expect([thing.state, told.slice(-2)]).toEqual([{ id: "1" }, [true, true]]);
});

test.each([
  [() => Promise.reject(new NotFoundError())],
  [() => undefined],
  [() => ""],
  [() => ({ token: "hush" })],
  [() => "hush\nup"],
])("a function that gives no credential sends nothing (%#)", async (bearer) => {
  const api = await serve(json({}, 404));
  const error = await failure(restClient({ baseUrl: api.url, auth: { bearer } }).get("/"));
  expect([error.code === "not_found", isRestError(error), api.seen]).toEqual([false, false, []]);
  expect(error.message + error.detail).not.toContain("hush");
});

test("a login outlives the handler that began it", async () => {
  const gate = Promise.withResolvers();
  const api = await serve(({ url }) => (url === "/login" ? gate.promise : json({ id: "1" })));
  const bearer = keeping(() => restClient({ baseUrl: api.url }).get("/login"));
  const client = restClient({ baseUrl: api.url, auth: { bearer } });
  const { thing } = thingProvider(api, { create: () => client.post("/things"), timeouts: { create: "100ms" } });
  await failure(thing.apply({}));
  const later = client.get("/later");
  gate.resolve(json({ ticket: "zq-late" }));
  await later;
  expect(api.seen.map(({ url }) => url)).toEqual(["/login", "/later"]);
});

test("a function that stalls does not block later requests for good", async () => {
  const api = await serve(json(1));
  const answers = [STALL, "zq-second"];
  const client = restClient({ baseUrl: api.url, auth: { bearer: () => answers.shift() } });
  const timer = setTimeout;
  spyOn(globalThis, "setTimeout").mockImplementation((wake, ms) => timer(wake, ms === 300_000 ? 5 : ms));
  expect((await failure(client.get("/"))).code).toBe("deadline_exceeded");
  expect(await client.get("/")).toBe(1);
});
