/** A `restResource` waits for what the API does later, and only a sign of success ends that well. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { BY_NAME, id, restScene, THING } from "../../mock/scene.ts";

const ALL = ["POST", "PATCH", "DELETE"];

test.each(["location", "link"])(
  "a 202 is followed to its task by its %s, and the task's id is not the object's",
  async (pointer) => {
    await using scene = await restScene(
      {},
      { quirks: { task: { methods: ALL, statuses: ["running", "succeeded"], pointer } } },
    );
    await scene.apply({ name: "a" });
    await scene.apply({ name: "b" });
    expect((await scene.state()).id).toBe("t1");
    expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual(["", 0]);
  },
);

test("`wait` says where a task is, and a reply that names none needs no wait", async () => {
  const wait = { call: "GET /tasks/{reply.id}", status: "status", success: ["succeeded"], take: { id: "resource_id" } };
  await using scene = await restScene(
    { create: { call: "POST /things", wait } },
    { quirks: { task: { methods: ["POST"], statuses: ["running", "succeeded"], pointer: "id" } } },
  );
  await scene.apply({ name: "a" });
  expect((await scene.state()).id).toBe("t1");

  await scene.destroy();
  scene.api.quirks.task = undefined;
  await scene.apply();
  expect((await scene.state()).id).toBe("t2");
});

test("the id of a task that cannot be followed never enters state", async () => {
  await using scene = await restScene(
    { lag: 50 },
    { quirks: { task: { methods: ["POST"], statuses: ["succeeded"], pointer: "id" } } },
  );
  expect(await scene.attempt({ name: "a" })).toMatchObject({
    errors: expect.stringContaining("cannot be read"),
    warnings: expect.stringContaining("may exist"),
  });
  expect(await scene.state()).toBeUndefined();
});

test.each([
  ["FAILURE", "work failed"],
  ["unsuccessful", "work failed"],
  ["InProgress", "Timed out"],
  ["incomplete", "Timed out"],
])("a delete whose task says %s fails, names that, and keeps the object", async (status, said) => {
  await using scene = await restScene(
    { timeouts: { delete: "500ms" } },
    { quirks: { task: { methods: ["DELETE"], statuses: [status] } } },
  );
  await scene.apply({ name: "a" });
  const { errors } = await scene.destroy();
  expect([errors.includes(said), errors.includes(`"${status}"`), (await scene.state()).id]).toEqual([true, true, "t1"]);
});

test.each([
  [{ done: true, error: { code: 3, message: "No quota" } }],
  [{ status: "completed", conclusion: "failure" }],
  [{ status: "ok", data: { state: "failed" } }],
])("a task that ends with %j has failed", async (task) => {
  const intercept = ({ path }) => (path.startsWith("/tasks") ? json(task) : undefined);
  await using scene = await restScene({}, { quirks: { task: { methods: ["PATCH"], statuses: [] }, intercept } });
  await scene.apply({ name: "a" });
  expect([(await scene.attempt({ name: "b" })).errors, (await scene.state()).name]).toEqual([
    expect.stringContaining("work failed"),
    "a",
  ]);
});

test("a task that says it succeeded is not believed while the object is there", async () => {
  const intercept = ({ path }) => (path.startsWith("/tasks") ? json({ status: "succeeded" }) : undefined);
  await using scene = await restScene({}, { quirks: { task: { methods: ["DELETE"], statuses: [] }, intercept } });
  await scene.apply({ name: "a" });
  expect((await scene.destroy()).errors).toContain("still there");
});

test("a 202 without a task is awaited past the lag, until the object is gone", async () => {
  await using scene = await restScene({ lag: 20 });
  const { api } = scene;
  await scene.apply({ name: "a" });
  let reads = Number.POSITIVE_INFINITY;
  api.quirks.intercept = ({ method }) => {
    if (method === "DELETE") reads = 4;
    if (reads-- === 0) api.objects.clear();
    return method === "DELETE" ? new Response(null, { status: 202 }) : undefined;
  };
  expect([(await scene.destroy()).errors, api.objects.size]).toEqual(["", 0]);
});

test.each([
  ["Ready", "", false],
  ["Failed", 'status "Failed"', true],
])("an object's own status is awaited: %s", async (outcome, said, tainted) => {
  const statuses = ["Creating", "Creating", outcome];
  const create = { call: "POST /things", wait: { status: "health.state", success: ["ready"] } };
  await using scene = await restScene({
    create,
    schema: { id, name: t.string(), health: t.object({ state: t.string() }).computed() },
  });
  scene.api.quirks.intercept = ({ method }) =>
    method === "GET"
      ? json({ id: "t1", name: "a", health: { state: statuses.length > 1 ? statuses.shift() : statuses[0] } })
      : undefined;
  expect((await scene.attempt({ name: "a" })).errors).toContain(said);
  const stored = (await scene.workspace.state()).resources[THING];
  expect([stored.tainted, stored.values.id]).toEqual([tainted, "t1"]);
  if (!tainted) expect(stored.values.health).toEqual({ state: "Ready" });
});

test("stale reads after each write are waited out", async () => {
  await using scene = await restScene(
    { lag: "5s" },
    { quirks: { readLag: 3, silentUpdates: true, createReply: "id" } },
  );
  await scene.apply({ name: "a" });
  await scene.apply({ name: "a", note: "first" });
  await scene.apply({ name: "b" });
  expect([(await scene.destroy()).errors, scene.api.writes.length]).toEqual(["", 4]);
});

test("a delete whose first read is stale is sent all the same", async () => {
  await using scene = await restScene();
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = ({ method, path }) =>
    method === "GET" && path === "/things/t1" ? json({}, 404) : undefined;
  expect([(await scene.destroy(["-refresh=false"])).errors, scene.api.objects.size]).toEqual(["", 0]);
});

test("a replacement waits for its name to be free", async () => {
  await using scene = await restScene(
    { ...BY_NAME, update: undefined, lag: "5s" },
    { quirks: { key: "name", nameHeld: 2, readLag: 2 } },
  );
  await scene.apply({ name: "a", note: "first" });
  expect((await scene.apply({ name: "a", note: "second" })).action).toBe("replace");
});

test.each([
  [2, ""],
  [1000, "It is in use"],
])("%d refusals of a delete with 409 are waited out for a bounded time", async (busyDeletes, said) => {
  await using scene = await restScene({}, { quirks: { busyDeletes } });
  await scene.apply({ name: "a" });
  expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual([
    said ? expect.stringContaining(said) : "",
    said ? 1 : 0,
  ]);
});

test.each(["member", "etag", "weak etag"])("a write repeats the current version, as a %s", async (version) => {
  await using scene = await restScene({}, { quirks: { version, readLag: 1 } });
  const { api } = scene;
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });

  // Somebody else writes between the read and the update.
  let races = 1;
  api.quirks.intercept = ({ method }) =>
    void (method === "PATCH" && races-- > 0 && api.objects.get("/things/t1").version++);
  await scene.apply({ name: "c" });
  expect([(await scene.destroy()).errors, api.objects.size]).toEqual(["", 0]);
  expect(api.requests.map(({ headers }) => headers.get("if-match"))).not.toContain("*");
});

test("a version among a step's members is sent at once", async () => {
  const schema = { id, name: t.string(), version: t.int().computed() };
  await using scene = await restScene(
    { schema, update: { call: "PATCH /things/{id}", members: ["name", "version"] } },
    { quirks: { version: "member" } },
  );
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect([scene.api.writes.length, scene.api.sent("PATCH")]).toEqual([2, { name: "b", version: 1 }]);
});
