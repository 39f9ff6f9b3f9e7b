/** A `restResource` never takes over, changes or deletes an object that is somebody else's, and never loses its own. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { BY_NAME, id, restScene, THING } from "../../mock/scene.ts";

const THEIRS = Object.freeze({ id: "theirs", name: "web", note: "do not touch" });
const NAMED = { ...BY_NAME, create: "POST /things", update: "PATCH /things/{name}" };

test.each(["PUT /things/{name}", "POST /things/{name}", "POST /things"])(
  "%s refuses a name that is taken",
  async (create) => {
    await using scene = await restScene({ ...BY_NAME, create }, { quirks: { key: "name" } });
    scene.api.objects.set("/things/web", THEIRS);
    expect((await scene.attempt({ name: "web" })).errors).toContain('name = "web" is taken');
    expect([scene.api.writes, await scene.state()]).toEqual([[], undefined]);
  },
);

test("a look that fails is not taken for a free name", async () => {
  const intercept = ({ method }) => (method === "GET" ? json({}, 403) : undefined);
  await using scene = await restScene(BY_NAME, { quirks: { key: "name", intercept } });
  expect([(await scene.attempt({ name: "web" })).errors, scene.api.writes]).toEqual([
    expect.stringContaining("403"),
    [],
  ]);
});

test("of several resources with one name, one is made", async () => {
  await using scene = await restScene(BY_NAME, { quirks: { key: "name", readLag: 5 } });
  await scene.attempt({ name: "web", count: 3 });
  expect(scene.api.writes).toEqual(["PUT /things/web"]);
});

test("`existing` looks first where the read needs an id", async () => {
  await using scene = await restScene({ existing: { call: "GET /things", find: ["name"] } });
  scene.api.objects.set("/things/theirs", THEIRS);
  expect((await scene.attempt({ name: "web" })).errors).toContain('id = "theirs" is taken');
  expect((await scene.apply({ name: "other" })).action).toBe("create");
});

test("a PUT whose first try may have been carried out warns that the object may exist", async () => {
  const answers = [502, 409];
  const intercept = ({ method }) => (method === "PUT" ? json({}, answers.shift()) : undefined);
  await using scene = await restScene(BY_NAME, { quirks: { key: "name", intercept } });
  expect((await scene.attempt({ name: "web" })).warnings).toMatch(/may exist.*PUT http.*\/things\/web/);
});

test("a create that is refused outright gives no such warning", async () => {
  await using scene = await restScene({}, { quirks: { intercept: () => json({}, 422) } });
  expect(await scene.attempt({ name: "web" })).toMatchObject({ errors: expect.stringContaining("422"), warnings: "" });
});

test("an id that its URL does not find fails the create, and is never dropped in silence", async () => {
  await using scene = await restScene({}, { quirks: { newId: (count) => `eu/t${count}` } });
  expect((await scene.attempt({ name: "a" })).errors).toMatch(/id = "eu\/t1".*GET \/things\/eu%2Ft1.*\{\+name\}/s);
  expect((await scene.attempt()).warnings).toMatch(/may still exist.*id = "eu\/t1"/);
  expect((await scene.attempt(undefined, {}, ["-refresh=false"])).warnings).toMatch(/may still exist.*id = "eu\/t2"/);
  expect((await scene.destroy()).warnings).toMatch(/may still exist.*id = "eu\/t3"/);
});

test("{+id} keeps such an id's slashes", async () => {
  const routes = { read: "GET /things/{+id}", update: "PATCH /things/{+id}", delete: "DELETE /things/{+id}" };
  await using scene = await restScene(routes, { quirks: { newId: (count) => `eu/west/t${count}` } });
  await scene.apply({ name: "a" });
  await scene.destroy();
  expect(scene.api.writes).toEqual(["POST /things", "DELETE /things/eu/west/t1"]);
});

const MISWIRED = {
  create: ["POST /things", { call: "PATCH /crews/{id}", members: ["note"] }],
  read: "GET /crews/{id}",
  delete: "DELETE /crews/{id}",
};

test.each([
  ["another id", { ...THEIRS, name: "mine" }],
  ["the same id in another collection", { ...THEIRS, id: "t1" }],
])("a new object whose read finds %s is not written to, and does not enter state", async (_, theirs) => {
  await using scene = await restScene(MISWIRED);
  scene.api.objects.set("/crews/t1", theirs);
  const outcome = await scene.attempt({ name: "mine", note: "late" });
  expect(outcome).toMatchObject({
    errors: expect.stringContaining("another object"),
    warnings: expect.stringContaining("may exist"),
  });
  expect([await scene.state(), scene.api.writes]).toEqual([undefined, ["POST /things"]]);
});

test.each([[[]], [["-refresh=false"]]])("nor is it deleted later, if that first read had failed (%j)", async (args) => {
  await using scene = await restScene(MISWIRED, {
    quirks: { intercept: ({ method }) => (method === "GET" ? json({}, 403) : undefined) },
  });
  scene.api.objects.set("/crews/t1", { ...THEIRS, id: "t1" });
  await scene.attempt({ name: "mine" });
  expect((await scene.state()).id).toBe("t1");
  scene.api.quirks.intercept = undefined;
  const { errors, warnings } = await scene.destroy(args);
  expect([errors + warnings, scene.api.writes]).toEqual([expect.stringContaining("another object"), ["POST /things"]]);
});

test("a refresh that is answered with another object is an error", async () => {
  await using scene = await restScene();
  await scene.apply({ name: "a" });
  scene.api.objects.set("/things/t1", THEIRS);
  expect([(await scene.attempt()).errors, (await scene.state()).id]).toEqual([
    expect.stringContaining("another object"),
    "t1",
  ]);
});

test("a name that has passed to a new object since the plan is not written to", async () => {
  await using scene = await restScene(NAMED, { quirks: { key: "name" } });
  await scene.apply({ name: "web" });
  scene.api.objects.set("/things/web", THEIRS);
  expect((await scene.attempt({ name: "web", note: "x" }, {}, ["-refresh=false"])).errors).toContain("another object");
  expect((await scene.destroy(["-refresh=false"])).errors).toContain("another object");
  expect(scene.api.writes).toEqual(["POST /things"]);
});

test.each([false, true])("a rename moves on to the new name (silent: %p)", async (silentUpdates) => {
  const update = [
    { call: "PATCH /things/{name}", members: ["name"] },
    { call: "PATCH /things/{name}", members: ["note"] },
  ];
  await using scene = await restScene({ ...NAMED, update }, { quirks: { key: "name", silentUpdates, readLag: 1 } });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b", note: "x" });
  expect(scene.api.writes).toEqual(["POST /things", "PATCH /things/a", "PATCH /things/b"]);
});

test("a rename refuses a name that is taken", async () => {
  await using scene = await restScene(NAMED, { quirks: { key: "name" } });
  await scene.apply({ name: "a" });
  scene.api.objects.set("/things/web", THEIRS);
  expect([(await scene.attempt({ name: "web" })).errors, scene.api.writes]).toEqual([
    expect.stringContaining("is taken"),
    ["POST /things"],
  ]);
});

test("a rename that the API ignores leaves the old name in state", async () => {
  await using scene = await restScene(NAMED, { quirks: { key: "name", ignores: ["name"], silentUpdates: true } });
  await scene.apply({ name: "a" });
  expect([(await scene.attempt({ name: "b" })).errors, (await scene.state()).name]).toEqual([
    expect.stringContaining("different value for name"),
    "a",
  ]);
});

test("a rename whose reply is lost is found under the new name", async () => {
  await using scene = await restScene(NAMED, { quirks: { key: "name" } });
  const { api } = scene;
  await scene.apply({ name: "a" });
  api.quirks.intercept = ({ method }) => {
    if (method !== "PATCH") return undefined;
    api.objects.clear();
    api.objects.set("/things/b", { id: "t1", name: "b" });
    return json({}, 502);
  };
  await scene.attempt({ name: "b" });
  expect([(await scene.attempt()).actions, await scene.state()]).toEqual([{}, { id: "t1", name: "b", note: null }]);
});

test("a slug that follows the name is followed, and is not dropped in silence if it cannot be", async () => {
  const schema = {
    id,
    name: t.string(),
    slug: t
      .string()
      .computed()
      .stable({ unless: ["name"] }),
  };
  const routes = { read: "GET /things/{slug}", update: "PATCH /things/{slug}", delete: "DELETE /things/{slug}" };
  const rewrite = (object) => ({ ...object, slug: object.name.toLowerCase() });
  await using scene = await restScene({ schema, ...routes }, { quirks: { key: "slug", rewrite } });
  await scene.apply({ name: "A" });
  await scene.apply({ name: "B" });
  expect((await scene.state()).slug).toBe("b");

  scene.api.quirks.silentUpdates = true;
  expect((await scene.attempt({ name: "C" })).errors).toContain("cannot be read after its update");
  expect((await scene.destroy()).errors).toContain("may have renamed it");
});

test("settings are taken over, and their reset is not awaited", async () => {
  const routes = { create: "PUT /routing", read: "GET /routing", update: "PUT /routing", delete: "DELETE /routing" };
  await using scene = await restScene(
    { schema: { receiver: t.string().optional() }, ...routes },
    { quirks: { singletons: ["/routing"] } },
  );
  await scene.apply({ receiver: "ops" });
  await scene.workspace.run("state", "rm", THING);
  await scene.workspace.import(THING, "routing");
  expect((await scene.plan()).actions).toEqual({});
  expect(await scene.destroy()).toMatchObject({ errors: "", warnings: "" });
  expect(scene.api.objects.get("/routing")).toEqual({});
});

test("a parent's settings are refused unless they are a singleton, and one without a delete says that it stays", async () => {
  const routes = { create: "PUT /halls/{hall}/light", read: "GET /halls/{hall}/light", update: undefined };
  const schema = { hall: t.string(), level: t.int() };
  const quirks = () => ({ singletons: ["/halls/a/light"], intercept: undefined });
  await using refusing = await restScene(
    { schema, ...routes, delete: "DELETE /halls/{hall}/light" },
    { quirks: quirks() },
  );
  refusing.api.objects.set("/halls/a/light", { level: 1 });
  expect((await refusing.attempt({ hall: "a", level: 2 })).errors).toContain("exists already");

  await using scene = await restScene({ schema, ...routes, delete: undefined, singleton: true }, { quirks: quirks() });
  await scene.apply({ hall: "a", level: 2 });
  expect((await scene.destroy()).warnings).toContain("stays as it is");
  expect(scene.api.objects.get("/halls/a/light")).toEqual({ level: 2 });
});

test("an object that an update's PUT may have made again is not dropped in silence", async () => {
  await using scene = await restScene(BY_NAME, { quirks: { key: "name" } });
  const { api } = scene;
  await scene.apply({ name: "web" });

  // The delete is done, but reads go on finding the object.
  api.quirks.readLag = 1000;
  expect((await scene.destroy()).errors).toContain("still there");
  // So the PUT makes it again, and now reads show the delete.
  expect((await scene.attempt({ name: "web", note: "Back" })).errors).toContain("cannot be read after its update");
  expect(api.objects.size).toBe(1);

  expect((await scene.destroy()).errors).toMatch(/name = "web" is not there.*may have made it again/);
  expect((await scene.destroy(["-refresh=false"])).warnings).toMatch(/may still exist.*name = "web"/);
});
