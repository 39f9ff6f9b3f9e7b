/** What each step is sent, when it runs, and what it waits for. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { id, restScene, THING } from "../../mock/scene.ts";

const quirks = { actions: ["start", "stop"] };
const sentTo = ({ requests }, action) => requests.filter(({ path }) => path.endsWith(action)).map(({ text }) => text);

test("an action is not sent the object and its secrets", async () => {
  const start = "POST /things/{id}/start";
  await using scene = await restScene(
    {
      schema: { id, name: t.string(), password: t.string().sensitive() },
      create: ["POST /things", start],
      update: ["POST /things/{id}/stop", "PATCH /things/{id}", start],
      delete: ["POST /things/{id}/stop", "DELETE /things/{id}"],
    },
    { quirks },
  );
  await scene.apply({ name: "a", password: "hunter2-hunter2" });
  await scene.apply({ name: "b", password: "hunter2-hunter2" });
  await scene.destroy();
  expect([sentTo(scene.api, "start"), sentTo(scene.api, "stop")]).toEqual([
    ["", ""],
    ["", ""],
  ]);
});

test.each([true, false])("`when` runs a step of a create only for a true flag (%p)", async (on) => {
  const create = ["POST /things", { call: "POST /things/{id}/start", when: ["on"] }];
  await using scene = await restScene({ schema: { id, on: t.bool() }, create }, { quirks });
  await scene.apply({ on });
  expect(sentTo(scene.api, "start")).toHaveLength(on ? 1 : 0);
});

test("a required attribute that a read and a delete need is part of the object", async () => {
  const query = { region: "region" };
  await using scene = await restScene({
    schema: { id, region: t.string() },
    read: { call: "GET /things/{id}", query },
    delete: { call: "DELETE /things/{id}", query },
  });
  await scene.apply({ region: "eu" });
  expect(scene.api.sent("POST")).toEqual({ region: "eu" });
  await scene.apply({ region: "us" });
  expect(scene.api.objects.get("/things/t1").region).toBe("us");

  await scene.workspace.run("state", "rm", THING);
  await scene.workspace.import(THING, "us/t1");
  expect(scene.api.requests.at(-1).query.get("region")).toBe("us");
});

test("a wait on the object outlasts a status of success from before the update", async () => {
  const update = { call: "PATCH /things/{id}", wait: { status: "phase", success: ["running"] } };
  const rewrite = (object) => ({ ...object, phase: "running" });
  await using scene = await restScene({ update, lag: 100 }, { quirks: { rewrite, silentUpdates: true } });
  await scene.apply({ name: "a" });

  // The first read after the write still has the old status. The work then takes much longer than the lag.
  let doneAt = 0;
  scene.api.quirks.intercept = ({ method }) => {
    if (method !== "GET" || scene.api.writes.length < 2) return undefined;
    const phase = doneAt === 0 ? "running" : "resizing";
    doneAt ||= performance.now() + 1000;
    return performance.now() < doneAt ? json({ id: "t1", name: "a", phase }) : undefined;
  };
  await scene.apply({ name: "b" });
});

test.each([{ result: { state: "failed" } }, { state: "failed" }])(
  "an envelope's `ok` is not the status of the task %j",
  async (task) => {
    await using scene = await restScene({}, { quirks: { task: { methods: ["DELETE"], statuses: ["succeeded"] } } });
    await scene.apply({ name: "a" });
    scene.api.quirks.intercept = ({ path }) =>
      path.startsWith("/tasks/") ? json({ status: "ok", ...task }) : undefined;
    expect((await scene.destroy()).errors).toContain('failed, with the status "failed"');
  },
);

test("a create's wait may poll a route that needs the new id", async () => {
  const create = { call: "POST /things", wait: { call: "GET /things/{id}/health", status: "status", success: ["up"] } };
  const intercept = ({ path }) => (path === "/things/t1/health" ? json({ status: "failed" }) : undefined);
  await using scene = await restScene({ create }, { quirks: { intercept } });
  expect([(await scene.attempt({ name: "a" })).errors, (await scene.state()).id]).toEqual([
    expect.stringContaining("failed"),
    "t1",
  ]);
});

test("a task's id is not taken from an earlier reply", async () => {
  const update = {
    call: "PATCH /things/{id}",
    wait: { call: "GET /tasks/{reply.id}", status: "status", success: ["done"] },
  };
  await using scene = await restScene({ update }, { quirks: { silentUpdates: true } });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect(scene.api.requests.filter(({ path }) => path.startsWith("/tasks"))).toEqual([]);
});

test("`readAll` is asked within the parent that its query names", async () => {
  const schema = { id, project: t.string() };
  await using scene = await restScene({ schema, readAll: { call: "GET /things", query: { project: "project" } } });
  await scene.apply({ count: 20, project: "web" });
  const lists = scene.api.requests.filter(({ method, path }) => method === "GET" && path === "/things");
  expect(lists.map(({ query }) => String(query))).toEqual(["project=web"]);
});

test("a secret inside a map that only the create returns stays in state", async () => {
  const schema = { id, users: t.map(t.object({ role: t.string(), key: t.string().computed().sensitive().stable() })) };
  const created = json({ id: "t1", users: { ann: { role: "admin", key: "told-once" } } }, 201);
  const intercept = ({ method }) =>
    method === "POST" ? created : json({ id: "t1", users: { ann: { role: "admin" } } });
  await using scene = await restScene({ schema }, { quirks: { intercept } });
  await scene.apply({ users: { ann: { role: "admin" } } });
  expect((await scene.state()).users.ann.key).toBe("told-once");
});

test("a JSON patch points into the object for its version", async () => {
  const rewrite = (object) => ({ ...object, metadata: { resourceVersion: "5" } });
  await using scene = await restScene(
    { update: { call: "PATCH /things/{id}", send: "json-patch" } },
    { quirks: { rewrite } },
  );
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = ({ method }) => (method === "PATCH" ? json({}, 409) : undefined);
  await scene.attempt({ name: "b" });
  expect(scene.api.sent("PATCH")).toContainEqual({ op: "add", path: "/metadata/resourceVersion", value: "5" });
});
