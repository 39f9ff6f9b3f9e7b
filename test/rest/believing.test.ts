/** Handlers that are written by hand, against the replies that real APIs and their gateways give. */
import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { json, signInPage } from "../mock/api.ts";
import { HANDLERS, handlerScene, id } from "../mock/scene.ts";

const answering =
  (wanted, reply) =>
  ({ method }) =>
    method === wanted ? reply() : undefined;

describe("with a witness", () => {
  const client = { witness: "/version" };

  test("a wrong endpoint is an error, and state is kept", async () => {
    await using scene = await handlerScene({}, { client });
    await scene.apply({ name: "a" });
    scene.endpoint.url = `${scene.api.origin}/v2`;
    expect((await scene.attempt()).errors).toContain("Check the endpoint");
    expect((await scene.destroy(["-refresh=false"])).errors).toContain("Check the endpoint");
    expect((await scene.state()).id).toBe("t1");
  });

  test.each([
    ["an answer", undefined, "create"],
    ["a 405", () => json({}, 405), "create"],
    ["a sign-in page", signInPage, undefined],
  ])("an object that is missing, while the witness gives %s", async (_, reply, action) => {
    const intercept = ({ path }) => (path === "/version" ? reply?.() : undefined);
    await using scene = await handlerScene({}, { client, quirks: { intercept } });
    await scene.apply({ name: "a" });
    scene.api.objects.clear();
    expect((await scene.plan()).action).toBe(action);
  });
});

test.each([
  ["no data, with errors", () => json({ data: null, errors: [{ message: "expired" }] }), "expired"],
  ["an error", () => json({ error: "expired" }), "expired"],
  ["a redirect to a 404", () => new Response(null, { status: 302, headers: { location: "/login" } }), "redirect"],
])("a read that gets %s fails, and keeps state", async (_, reply, shown) => {
  await using scene = await handlerScene();
  await scene.apply({ name: "a", note: "x" });
  scene.api.quirks.intercept = ({ method, path }) => (method === "GET" && path === "/things/t1" ? reply() : undefined);
  expect((await scene.attempt()).errors).toContain(shown);
  expect([await scene.state(), scene.api.writes]).toEqual([{ id: "t1", name: "a", note: "x" }, ["POST /things"]]);
});

test("an object may have a member called `error`", async () => {
  const schema = { id, name: t.string(), error: t.string().computed() };
  await using scene = await handlerScene(
    { schema },
    { quirks: { rewrite: (object) => ({ ...object, error: "disk full" }) } },
  );
  await scene.apply({ name: "a" });
  expect((await scene.state()).error).toBe("disk full");
});

test("a handler that looks at an error decides for itself", async () => {
  async function read(context) {
    const reply = await HANDLERS.read(context);
    return reply.error === "not_found" ? null : reply;
  }
  await using scene = await handlerScene({ read });
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = answering("GET", () => json({ ok: false, error: "not_found" }));
  expect(await scene.plan()).toMatchObject({ action: "create", errors: "" });
});

test.each([
  ["returns the reply", HANDLERS],
  [
    "drops the reply",
    {
      update: async (context) => void (await HANDLERS.update(context)),
      delete: async (context) => void (await HANDLERS.delete(context)),
    },
  ],
])("a write that is refused with a 200 fails, whether or not its handler %s", async (_, handlers) => {
  await using scene = await handlerScene(handlers);
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = answering("PATCH", () => json({ error: "denied" }));
  expect((await scene.attempt({ name: "b" })).errors).toContain("denied");
  scene.api.quirks.intercept = answering("DELETE", () => json({ error: "denied" }));
  expect((await scene.destroy()).errors).toContain("denied");
  scene.api.quirks.intercept = answering("DELETE", signInPage);
  expect((await scene.destroy()).errors).toContain("a page, such as one for signing in");
  expect((await scene.state()).name).toBe("a");
});

test.each([
  { ok: false, error: "denied", context: { needed: "write" } },
  { error: "denied", response_metadata: { warnings: ["charset"] } },
  { jsonrpc: "2.0", id: 1, error: { code: -32500, message: "denied" } },
])("a delete that is answered 200 with %j fails", async (reply) => {
  await using scene = await handlerScene({}, { quirks: { intercept: answering("DELETE", () => json(reply)) } });
  await scene.apply({ name: "a" });
  expect((await scene.destroy()).errors).toContain("denied");
});

test("a number and its digits stand for each other", async () => {
  const rewrite = (object) => ({ ...object, size: String(object.size) });
  await using scene = await handlerScene({ schema: { id, size: t.int() } }, { quirks: { newId: () => 7, rewrite } });
  await scene.apply({ size: 10 });
  expect(await scene.state()).toEqual({ id: "7", size: 10 });
});

test.each([
  ["the client", {}],
  [
    "a path that is put together by hand",
    {
      read: ({ client, state }) => client.get(`/things/${state.id}`),
      delete: ({ client, state }) => client.delete(`/things/${state.id}`),
    },
  ],
])("a create without an id shows the reply, and a destroy through %s clears it with a warning", async (_, handlers) => {
  await using scene = await handlerScene(handlers, { quirks: { hides: ["id"] } });
  expect((await scene.attempt({ name: "web" })).errors).toMatch(/no value for id.*"web"/s);
  expect(await scene.destroy()).toMatchObject({ errors: "", warnings: expect.stringContaining("may still exist") });
  expect(await scene.state()).toBeUndefined();
});

test("a PUT that gets a 502, and then a 409, warns that the object may exist", async () => {
  const statuses = [502, 409];
  const create = ({ client, plan }) => client.put("/things/{name}", { path: plan, body: plan });
  await using scene = await handlerScene(
    { create },
    { quirks: { intercept: answering("PUT", () => json({}, statuses.shift())) } },
  );
  expect((await scene.attempt({ name: "web" })).warnings).toMatch(/may exist.*PUT http.*\/things\/web/);
});

test("`changes.mergePatch` takes entries out, at any depth", async () => {
  const schema = { id, tags: t.map(t.string()), limits: t.object({ cpu: t.int(), memory: t.int().optional() }) };
  await using scene = await handlerScene({ schema });
  await scene.apply({ tags: { a: "1", b: "2" }, limits: { cpu: 1, memory: 2 } });
  await scene.apply({ tags: { a: "1" }, limits: { cpu: 1 } });
  expect(scene.api.sent("PATCH")).toEqual({ tags: { a: "1", b: null }, limits: { cpu: 1, memory: null } });
});
