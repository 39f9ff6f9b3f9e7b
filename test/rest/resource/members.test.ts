/** Which attributes each step is sent, and when it runs. */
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

test("an envelope's `ok` is not the task's status", async () => {
  await using scene = await restScene({}, { quirks: { task: { methods: ["DELETE"], statuses: ["succeeded"] } } });
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = ({ path }) =>
    path.startsWith("/tasks/") ? json({ status: "ok", result: { state: "failed" } }) : undefined;
  expect((await scene.destroy()).errors).toContain('failed, with the status "failed"');
});
