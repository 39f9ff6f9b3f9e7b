import { expect, test } from "bun:test";
import { t } from "terrabun";
import { checkLifecycle } from "terrabun/testing";
import { json } from "../../mock/api.ts";
import { BY_NAME, HANDLERS, id, restScene, THING } from "../../mock/scene.ts";
import { needs } from "../../support/cli.ts";

const HOOK = {
  schema: { id, project: t.string().requiresReplace(), url: t.string(), queue: t.string() },
  create: "POST /projects/{project}/hooks",
  read: "GET /projects/{project}/hooks/{id}",
  update: [
    { call: "PATCH /projects/{project}/hooks/{id}", send: "whole" },
    { call: "POST /projects/{project}/hooks/{id}/move", members: ["queue"] },
  ],
  delete: "DELETE /projects/{project}/hooks/{id}",
};
const hook = { project: "web", url: "https://a.test", queue: "slow" };

test("four routes create, update, import, notice a delete outside, and destroy", async () => {
  await using scene = await restScene();
  const { api, workspace } = scene;
  await scene.apply({ name: "a", note: "first" });
  await scene.apply({ name: "b" });
  expect(api.sent("PATCH")).toEqual({ name: "b", note: null });

  await workspace.run("state", "rm", THING);
  await workspace.import(THING, "t1");
  expect((await scene.plan()).actions).toEqual({});

  api.objects.clear();
  expect(await scene.apply()).toMatchObject({ action: "create", warnings: "" });
  expect(await scene.destroy()).toMatchObject({ errors: "", warnings: "" });
  expect(api.objects.size).toBe(0);
});

test("it passes the lifecycle check, with a parent and a list", async () => {
  await using scene = await restScene(
    { ...HOOK, readAll: "GET /projects/{project}/hooks" },
    { quirks: { actions: ["move"] } },
  );
  const samples = [hook, { project: "a/b", url: "https://b.test", queue: "fast" }];
  expect((await checkLifecycle(scene.thing, { samples })).scenarios).toBeGreaterThan(2);
  expect(scene.api.objects.size).toBe(0);
});

test("each step runs when its own members change, and an action's record is not taken for the object", async () => {
  await using scene = await restScene(HOOK, { quirks: { actions: ["move"] } });
  const { api } = scene;
  await scene.apply(hook);
  expect(api.sent("POST")).toEqual({ url: "https://a.test", queue: "slow" });
  await scene.apply({ ...hook, queue: "fast" });
  await scene.apply({ ...hook, queue: "fast", url: "https://b.test" });
  expect(api.writes.slice(1)).toEqual(["POST /projects/web/hooks/t1/move", "PATCH /projects/web/hooks/t1"]);
  expect([api.sent("POST"), api.sent("PATCH")]).toEqual([{ queue: "fast" }, { url: "https://b.test" }]);
  expect((await scene.state()).id).toBe("t1");
});

test("a step that fails leaves the earlier ones in state", async () => {
  await using scene = await restScene(HOOK, { quirks: { actions: ["move"] } });
  await scene.apply(hook);
  scene.api.quirks.intercept = ({ path }) => (path.endsWith("/move") ? json({ message: "No room" }, 422) : undefined);
  expect((await scene.attempt({ ...hook, url: "https://b.test", queue: "fast" })).errors).toContain("No room");
  expect(await scene.state()).toMatchObject({ url: "https://b.test", queue: "slow" });
});

test("an import's id has the parents first, and says so when it is wrong", async () => {
  await using scene = await restScene(HOOK);
  scene.api.objects.set("/projects/web/hooks/t9", { id: "t9", url: hook.url, queue: hook.queue, project: 77 });
  await scene.write(hook);
  expect((await scene.workspace.import(THING, "t9", { allowErrors: true })).errors[0].detail).toContain(
    "<project>/<id>",
  );
  await scene.workspace.import(THING, "web/t9");
  expect((await scene.plan()).actions).toEqual({});
});

test("a later step of a create runs if its member is set, and its failure leaves the object in state", async () => {
  const create = ["POST /things", { call: "PATCH /things/{id}", members: ["note"] }];
  await using scene = await restScene({ create });
  const { api } = scene;
  await scene.apply({ name: "a" });
  await scene.destroy();
  await scene.apply({ name: "a", note: "late" });
  expect([api.sent("POST"), api.sent("PATCH")]).toEqual([{ name: "a" }, { note: "late" }]);
  expect(api.writes).toEqual(["POST /things", "DELETE /things/t1", "POST /things", "PATCH /things/t2"]);

  await scene.destroy();
  api.quirks.intercept = ({ method }) => (method === "PATCH" ? json({}, 422) : undefined);
  await scene.attempt();
  expect((await scene.workspace.state()).resources[THING]).toMatchObject({ tainted: true, values: { id: "t3" } });
});

test("a step takes values from attributes, constants, earlier replies and the changed places", async () => {
  await using scene = await restScene({
    schema: { id, name: t.string(), limits: t.object({ max: t.int(), min: t.int() }), force: t.bool().optional() },
    create: [
      { call: "GET /version" },
      { call: "POST /things", body: { kind: { value: "thing" }, apiVersion: { reply: "version" }, title: "name" } },
    ],
    read: { call: "GET /things/{id}", take: { name: "title" }, query: { view: { value: "full" } } },
    update: { call: "PATCH /things/{id}", body: { title: "name" }, query: { mask: { changed: "joined" } } },
    delete: { call: "DELETE /things/{id}", query: { force: "force" }, headers: { "x-why": { value: "destroy" } } },
  });
  const { api } = scene;
  await scene.apply({ name: "a", limits: { max: 1, min: 0 } });
  expect(api.sent("POST")).toEqual({ kind: "thing", apiVersion: 1, title: "a", limits: { max: 1, min: 0 } });

  await scene.apply({ name: "b", limits: { max: 2, min: 0 } });
  expect(
    api.requests
      .findLast(({ method }) => method === "PATCH")
      .query.get("mask")
      .split(",")
      .sort(),
  ).toEqual(["limits.max", "title"]);

  await scene.apply({ name: "b", limits: { max: 2, min: 0 }, force: true });
  await scene.destroy();
  const last = api.requests.findLast(({ method }) => method === "DELETE");
  expect([last.query.get("force"), last.headers.get("x-why"), api.writes.length]).toEqual(["true", "destroy", 3]);
});

test.each([
  [{ wrap: "data.attributes" }, '{"data":{"attributes":{"name":"b","note":null}}}'],
  [{ encoding: "form" }, "name=b&note="],
  [{ send: "json-patch" }, '[{"op":"add","path":"/name","value":"b"},{"op":"remove","path":"/note"}]'],
  [{ call: "PUT /things/{id}" }, '{"name":"b"}'],
  [{ call: "PUT /things/{id}", nulls: "keep" }, '{"name":"b","note":null}'],
])("an update with %j sends %s", async (step, text) => {
  await using scene = await restScene({ update: { call: "PATCH /things/{id}", ...step } });
  const { api } = scene;
  await scene.apply({ name: "a", note: "first" });
  api.quirks.intercept = ({ method }) => {
    if (method === "GET") return undefined;
    api.objects.set("/things/t1", { id: "t1", name: "b" });
    return new Response(null, { status: 204 });
  };
  await scene.apply({ name: "b" });
  expect(api.requests.findLast(({ method }) => method !== "GET").text).toBe(text);
});

test("entries leave a map at any depth under a PATCH that merges, and free-form nulls are sent", async () => {
  const schema = {
    id,
    tags: t.map(t.string()),
    spec: t.object({ labels: t.map(t.string()), size: t.int().optional() }),
    data: t.json().parsed(),
  };
  await using scene = await restScene({ schema });
  await scene.apply({
    tags: { a: "1", b: "2" },
    spec: { labels: { c: "3", d: "4" }, size: 1 },
    data: '{"x":{"y":1,"z":2},"n":null}',
  });
  expect(scene.api.sent("POST").data).toEqual({ x: { y: 1, z: 2 }, n: null });
  await scene.apply({ tags: { a: "1" }, spec: { labels: { c: "3" } }, data: '{"x":{"y":1}}' });
  expect(scene.api.objects.get("/things/t1")).toMatchObject({ tags: { a: "1" }, spec: { labels: { c: "3" } } });
  expect(scene.api.sent("PATCH")).toMatchObject({
    tags: { b: null },
    spec: { labels: { d: null }, size: null },
    data: { x: { z: null } },
  });
});

test("a PUT repeats what the API chose, but never a mask", async () => {
  const chosen = t.string().optional().computed();
  const schema = { id, name: t.string(), tier: chosen, hint: chosen, disk: t.object({ gb: t.int(), kind: chosen }) };
  const rewrite = (object, before) =>
    before ? object : { ...object, tier: "gold", hint: "pet", disk: { ...object.disk, kind: "ssd" } };
  await using scene = await restScene({ schema, update: "PUT /things/{id}" }, { quirks: { rewrite, masks: ["hint"] } });
  await scene.apply({ name: "a", disk: { gb: 1 } });
  scene.api.quirks.ignores = ["hint"];
  await scene.apply({ name: "b", disk: { gb: 2 } });
  expect(scene.api.sent("PUT")).toEqual({ name: "b", tier: "gold", disk: { gb: 2, kind: "ssd" } });
});

test("a secret that only the create tells outlasts reads and updates", async () => {
  const schema = { id, name: t.string(), token: t.string().computed().sensitive() };
  const quirks = { rewrite: (object) => ({ token: "zq-told-once", ...object }), toldOnce: ["token"] };
  await using scene = await restScene({ schema }, { quirks });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect((await scene.state()).token).toBe("zq-told-once");
});

needs("write-only attributes").test(
  "a password that a refinement makes write-only is sent when it is rotated",
  async () => {
    const refine = ({ password }) => ({ password: password.writeOnly(), passwordVersion: t.int().optional() });
    await using scene = await restScene(
      { schema: { id, name: t.string(), password: t.string().sensitive() } },
      { quirks: { hides: ["password"] }, serve: (thing, acme) => [thing, acme.refine(thing, { schema: refine })] },
    );
    const { api } = scene;
    await scene.apply({ name: "a", password: "zq-first", password_version: 1 });
    expect(api.sent("POST")).toEqual({ name: "a", password: "zq-first" });
    await scene.apply({ name: "a", password: "zq-second", password_version: 2 });
    expect(api.sent("PATCH")).toEqual({ password: "zq-second" });
    await scene.apply({ name: "b", password: "zq-second", password_version: 2 });
    expect(api.sent("PATCH")).toEqual({ name: "b" });
    expect(await scene.workspace.read("terraform.tfstate")).not.toContain("zq-");
  },
);

needs("write-only attributes").test("a write-only value without a trigger goes with every update", async () => {
  await using scene = await restScene({ schema: { id, name: t.string(), password: t.string().writeOnly() } });
  await scene.apply({ name: "a", password: "zq-first" });
  await scene.apply({ name: "b", password: "zq-second" });
  expect(scene.api.sent("PATCH")).toEqual({ name: "b", password: "zq-second" });
});

test("every read that a create or an update makes is the refined one", async () => {
  const read = async (context, inherited) => {
    const found = await inherited(context);
    return found && { ...found, shout: found.name.toUpperCase() };
  };
  const serve = (thing, acme) => [
    thing,
    acme.refine(thing, { schema: () => ({ shout: t.string().computed() }), read }),
  ];
  await using scene = await restScene({}, { serve });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect((await scene.state()).shout).toBe("B");
});

test.each(["create", "read", "update", "delete"])("%s may be a handler among routes", async (operation) => {
  await using scene = await restScene({ [operation]: HANDLERS[operation] }, { quirks: { readLag: 2 } });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect((await scene.destroy()).errors).toBe("");
  expect(scene.api.writes).toEqual(["POST /things", "PATCH /things/t1", "DELETE /things/t1"]);
});

test("a data source reads by the same route", async () => {
  await using scene = await restScene(BY_NAME, {
    quirks: { key: "name" },
    serve: (thing, acme) => [thing, acme.dataSourceOf(thing, { by: ["name"] })],
  });
  scene.api.objects.set("/things/old", { id: "t0", name: "old", note: "found" });
  await scene.apply(
    { name: "a", note: "${data.acme_thing.old.note}" },
    { data: { acme_thing: { old: { name: "old" } } } },
  );
  expect((await scene.state()).note).toBe("found");
});

test("readAll by a route answers a large refresh, for objects with a parent", async () => {
  await using scene = await restScene({ ...HOOK, readAll: "GET /projects/{project}/hooks" });
  await scene.apply({ ...hook, count: 30 });
  for (const object of scene.api.objects.values()) object.queue = "changed";
  scene.api.requests.length = 0;
  expect(Object.values((await scene.plan()).actions)).toEqual(Array(30).fill("update"));
  expect(scene.api.requests).toHaveLength(16);
});

test("an object that no read has found is not dropped in silence after its replacement has failed", async () => {
  await using scene = await restScene({}, { quirks: { readLag: 1000 } });
  const { api } = scene;
  expect((await scene.attempt({ name: "web" })).errors).toContain("cannot be read");

  // Terraform gives the delete of a tainted object no private data, and stores what that delete leaves.
  api.quirks.signIn = () => true;
  expect((await scene.attempt(undefined, {}, ["-refresh=false"])).errors).toContain("signing in");
  api.quirks.signIn = undefined;

  expect((await scene.destroy()).warnings).toContain('id = "t1" is not there, and may never have been');
  expect(api.objects.size).toBe(1);
});
