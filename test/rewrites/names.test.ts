/** Under `rewrites`, state has a name as it was configured, and that may be the name of somebody else's object. */
import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { handlerScene, id, restScene, THING } from "../mock/scene.ts";
import { needs } from "../support/cli.ts";

const THEIRS = Object.freeze({ id: "theirs", name: "web", note: "do not touch" });

const byHand = {
  read: ({ client, state }) => client.get("/things/{name}", { path: state }),
  update: ({ client, state, plan }) => client.patch("/things/{name}", { path: state, body: plan }),
  delete: ({ client, state }) => client.delete("/things/{name}", { path: state }),
  import: "name",
};
const byRoutes = { read: "GET /things/{name}", update: "PATCH /things/{name}", delete: "DELETE /things/{name}" };

/** The API numbers each new name. */
const rewrite = (object, before) => ({ ...object, name: before?.name ?? `${object.name}-1` });

describe.each([
  ["handlers", handlerScene, byHand],
  ["a restResource", restScene, byRoutes],
])("with %s", (_, open, operations) => {
  /** `web` has been stored as `web-1`, and somebody else has then made a `web`. */
  async function besideTheirs(options = {}) {
    const scene = await open({ ...operations, rewrites: "anything", ...options }, { quirks: { key: "name", rewrite } });
    await scene.apply({ name: "web" });
    scene.api.objects.set("/things/web", THEIRS);
    return scene;
  }

  test("paths have the API's form", async () => {
    await using scene = await besideTheirs();
    await scene.apply({ name: "web", note: "x" });
    await scene.destroy();
    expect(scene.api.writes).toEqual(["POST /things", "PATCH /things/web-1", "DELETE /things/web-1"]);
  });

  test("so they have where a handler takes the name from the plan", async () => {
    const update = ({ client, plan }) => client.patch("/things/{name}", { path: plan, body: { note: plan.note } });
    await using scene = await besideTheirs({ update });
    await scene.apply({ name: "web", note: "x" });
    expect(scene.api.writes).toEqual(["POST /things", "PATCH /things/web-1"]);
  });

  test("-replace deletes the right object", async () => {
    await using scene = await besideTheirs();
    await scene.attempt(undefined, {}, [`-replace=${THING}`]);
    expect(scene.api.writes.filter((write) => write.startsWith("DELETE"))).toEqual(["DELETE /things/web-1"]);
  });

  test("a tainted object, whose delete has no private data, never costs another its life", async () => {
    await using scene = await besideTheirs();
    await scene.workspace.run("taint", THING);
    expect((await scene.attempt()).errors).toContain("terraform untaint");
    expect([scene.api.writes, (await scene.state()).id]).toEqual([["POST /things"], "t1"]);
  });

  test("with a list, it is found by its id", async () => {
    await using scene = await besideTheirs({
      readAll: open === restScene ? "GET /things" : ({ client }) => client.get("/things"),
    });
    await scene.workspace.run("taint", THING);
    await scene.attempt();
    expect(scene.api.writes.filter((write) => write.startsWith("DELETE"))).toEqual(["DELETE /things/web-1"]);
  });

  test("a create that fails leaves the API's name in state", async () => {
    const schema = { id, name: t.string(), size: t.int() };
    const quirks = { key: "name", rewrite: (object, before) => ({ ...rewrite(object, before), size: 4 }) };
    await using scene = await open({ ...operations, schema, rewrites: "anything" }, { quirks });
    expect((await scene.attempt({ name: "web", size: 3 })).errors).toContain("different value for size");
    scene.api.objects.set("/things/web", THEIRS);
    await scene.attempt();
    expect(scene.api.writes.filter((write) => write.startsWith("DELETE"))).toEqual(["DELETE /things/web-1"]);
  });

  test("after an import, the first update is not judged ignored", async () => {
    await using scene = await besideTheirs();
    scene.api.objects.delete("/things/web");
    await scene.workspace.run("state", "rm", THING);
    await scene.workspace.import(THING, "web-1");
    expect((await scene.apply()).action).toBe("update");
  });

  test("after an import, a replacement is explained, with the value to write", async () => {
    await using scene = await besideTheirs({ schema: { id, name: t.string().requiresReplace() } });
    await scene.workspace.run("state", "rm", THING);
    await scene.workspace.import(THING, "web-1");
    expect(await scene.plan()).toMatchObject({
      action: "replace",
      warnings: expect.stringContaining('name = "web-1"'),
    });
  });

  needs("write-only attributes").test("nothing that is derived from a write-only value is stored", async () => {
    const schema = { id, url: t.string(), password: t.string().writeOnly() };
    const inUrl = ({ password, ...object }) => ({ ...object, url: object.url.replace("//", `//me:${password}@`) });
    await using scene = await open({ schema, rewrites: "anything" }, { quirks: { rewrite: inUrl } });
    const { warnings } = await scene.apply({ url: "db://host", password: "hunter2-hunter2" });
    await scene.attempt(undefined, {}, ["-refresh-only"]);

    const [instance] = JSON.parse((await scene.workspace.run("state", "pull")).stdout).resources[0].instances;
    expect(warnings).toContain("Drift in url cannot be seen");
    const remembered = atob(JSON.parse(atob(instance.private))[".rewrites"]);
    expect(warnings + JSON.stringify(instance) + remembered).not.toContain("hunter2");
  });
});
