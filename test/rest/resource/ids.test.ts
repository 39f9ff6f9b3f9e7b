/** The id tells an object from its namesakes, whatever the API calls it. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { id, restScene } from "../../mock/scene.ts";

const NAMED = {
  create: "POST /things",
  read: "GET /things/{name}",
  update: "PATCH /things/{name}",
  delete: "DELETE /things/{name}",
};

const BY_UUID = {
  schema: { uuid: id, name: t.string() },
  read: { call: "GET /things", find: ["name"] },
  update: undefined,
  delete: "DELETE /things/{uuid}",
};
const withUuid = { key: "uuid", rewrite: ({ id, ...object }) => ({ ...object, uuid: id }) };

test("a search tells namesakes apart by a `uuid`", async () => {
  await using scene = await restScene(BY_UUID, { quirks: withUuid });
  await scene.apply({ name: "www" });
  scene.api.objects.set("/things/theirs", { uuid: "theirs", name: "www" });
  await scene.destroy();
  expect([...scene.api.objects.keys()]).toEqual(["/things/theirs"]);
});

test("namesakes without an id do not make a list look as if it changed", async () => {
  const options = { schema: { name: t.string() }, ...NAMED, read: { call: "GET /things", find: ["name"] } };
  await using scene = await restScene(options, { quirks: { key: "name", hides: ["id"] } });
  for (const address of ["a", "b"]) scene.api.objects.set(`/things/${address}`, { name: "mail", address });
  expect((await scene.apply({ name: "www" })).action).toBe("create");
});

test("an id under another key shows that a name has passed to another object", async () => {
  const quirks = { key: "name", rewrite: ({ id, ...object }) => ({ ...object, Id: id }) };
  await using scene = await restScene({ schema: { Id: id, name: t.string() }, ...NAMED }, { quirks });
  await scene.apply({ name: "web" });
  scene.api.objects.set("/things/web", { Id: "theirs", name: "web" });
  expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual([
    expect.stringContaining("another object"),
    1,
  ]);
});

test("a delete by name is not sent once a read by id has found nothing", async () => {
  const options = { ...NAMED, read: { call: "GET /things", find: ["id"] } };
  await using scene = await restScene(options, { quirks: { key: "name" } });
  await scene.apply({ name: "web" });
  scene.api.objects.set("/things/web", { id: "theirs", name: "web" });
  expect([(await scene.destroy(["-refresh=false"])).errors, scene.api.writes]).toEqual(["", ["POST /things"]]);
});

test("an id that follows the name may change in a rename", async () => {
  const schema = {
    id: t
      .string()
      .computed()
      .stable({ unless: ["name"] }),
    name: t.string(),
  };
  const rewrite = (object) => ({ ...object, id: `things/${object.name}` });
  await using scene = await restScene({ schema, ...NAMED }, { quirks: { key: "name", rewrite } });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect(await scene.state()).toEqual({ id: "things/b", name: "b" });
});

test("a child follows a parent that the same apply has renamed", async () => {
  const path = "/projects/{project}/things";
  await using scene = await restScene({
    schema: { id, project: t.string() },
    create: `POST ${path}`,
    read: `GET ${path}/{id}`,
    update: `PATCH ${path}/{id}`,
    delete: `DELETE ${path}/{id}`,
  });
  await scene.apply({ project: "a" });
  scene.api.objects.clear();
  scene.api.objects.set("/projects/b/things/t1", { id: "t1" });
  expect((await scene.attempt({ project: "b" }, {}, ["-refresh=false"])).errors).toBe("");
  expect(await scene.state()).toEqual({ id: "t1", project: "b" });
});

test("one name may be made in several parents at once", async () => {
  const existing = { call: "GET /projects/{project}/things", find: ["name"] };
  await using scene = await restScene(
    { schema: { id, project: t.string(), name: t.string() }, existing },
    { quirks: { readLag: 2 } },
  );
  await scene.apply({ count: 4, project: "p${count.index}", name: "web" });
  expect(scene.api.objects.size).toBe(4);
});

test("a parent's own `count` does not promise more of its array", async () => {
  const read = { call: "GET /teams/{team}", items: "members", find: ["name"] };
  const members = [];
  function intercept({ method, body }) {
    if (method === "POST") members.push(body);
    return json({ count: 3, schedule: { next: "monday" }, members });
  }
  const options = {
    schema: { team: t.string(), name: t.string() },
    read,
    create: "POST /teams/{team}/members",
    update: undefined,
    delete: "DELETE /teams/{team}/members/{name}",
  };
  await using scene = await restScene(options, { quirks: { intercept } });
  expect((await scene.apply({ team: "a", name: "ann" })).action).toBe("create");
});

test("a singleton that is replaced with create_before_destroy is not reset afterwards", async () => {
  const routes = { create: "PUT /routing", read: "GET /routing", update: undefined, delete: "DELETE /routing" };
  await using scene = await restScene(
    { schema: { days: t.int() }, ...routes },
    { quirks: { singletons: ["/routing"] } },
  );
  const lifecycle = { create_before_destroy: true };
  await scene.apply({ days: 1, lifecycle });
  await scene.apply({ days: 2, lifecycle });
  expect(scene.api.objects.get("/routing").days).toBe(2);
  await scene.destroy();
  expect(scene.api.objects.get("/routing")).toEqual({});
});
