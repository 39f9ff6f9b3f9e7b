/** What a `restResource` makes of the replies that real APIs give. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json, signInPage } from "../../mock/api.ts";
import { BY_NAME, id, restScene } from "../../mock/scene.ts";

const on = (wanted, answer) => (request) => (request.method === wanted ? answer(request) : undefined);

test.each([
  ["the id alone", { createReply: "id" }, "t1"],
  ["a bare id", { createReply: "bare id" }, "t1"],
  ["a Location", { createReply: "location", newId: () => "config.json" }, "config.json"],
  ["a number for a text", { newId: () => 7 }, "7"],
  ["204 to an update", { silentUpdates: true }, "t1"],
])("a create may answer with %s", async (_, quirks, expected) => {
  await using scene = await restScene({}, { quirks });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  expect((await scene.state()).id).toBe(expected);
});

test.each(["text", "nothing"])("a create at a name may answer with %s", async (createReply) => {
  await using scene = await restScene(BY_NAME, { quirks: { key: "name", createReply } });
  await scene.apply({ name: "a" });
  expect(await scene.state()).toEqual({ id: "t1", name: "a", note: null });
});

test("`at` opens an envelope, and without it the error names that fix", async () => {
  await using scene = await restScene({ at: "data" }, { quirks: { envelope: "data" } });
  await scene.apply({ name: "a" });
  await scene.apply({ name: "b" });
  await using forgetful = await restScene({}, { quirks: { envelope: "data" } });
  expect((await forgetful.attempt({ name: "a" })).errors).toContain('at: "data"');
});

test("a read that answers with a status alone shows that a link exists", async () => {
  const link = { schema: { name: t.string() }, ...BY_NAME, update: undefined };
  await using scene = await restScene(link, { quirks: { key: "name", silentReads: true, createReply: "nothing" } });
  await scene.apply({ name: "a" });
  expect(scene.api.requests.find(({ method }) => method === "PUT").text).toBe("");
  scene.api.objects.clear();
  expect((await scene.apply()).action).toBe("create");
  expect((await scene.destroy()).errors).toBe("");
});

test("a create that tells no id shows its reply, and a destroy clears the entry with a warning", async () => {
  await using scene = await restScene(
    {},
    { quirks: { intercept: on("POST", () => json({ result: "made", ref: 41 }, 201)) } },
  );
  expect((await scene.attempt({ name: "a" })).errors).toContain('{"result":"made","ref":41}');
  expect(await scene.destroy()).toMatchObject({ errors: "", warnings: expect.stringContaining("may still exist") });
  expect(await scene.state()).toBeUndefined();
});

test.each([
  ["null", () => json(null), "null"],
  ["an empty object", () => json({}), "{}"],
  ["an array", () => json([]), "[]"],
  ["GraphQL's errors", () => json({ data: null, errors: [{ message: "Expired" }] }), "Expired"],
  ["an error", () => json({ error: "expired" }), "expired"],
  ["a message", () => json({ message: "Under maintenance" }), "Under maintenance"],
  ["a text", () => new Response("Please wait"), "Please wait"],
  ["a sign-in page", signInPage, "signing in"],
  ["a redirect to a 404", () => Response.redirect("/v1/things/elsewhere"), "end of a redirect"],
])("a read that gets %s is an error, and state stays", async (_, answer, said) => {
  await using scene = await restScene();
  await scene.apply({ name: "a", note: "kept" });
  scene.api.quirks.intercept = ({ path }) => (path === "/things/t1" ? answer() : undefined);
  expect((await scene.attempt()).errors).toContain(said);
  expect([await scene.state(), scene.api.writes]).toEqual([{ id: "t1", name: "a", note: "kept" }, ["POST /things"]]);
});

test("an object may have an `error` or a failed `status` of its own", async () => {
  const schema = { id, name: t.string(), status: t.string().computed() };
  await using scene = await restScene(
    { schema },
    { quirks: { rewrite: (object) => ({ ...object, status: "failed", error: "boom" }) } },
  );
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = () => json({ status: "error", message: "Expired" });
  expect((await scene.plan()).errors).toContain("Expired");
});

test.each([
  ["PATCH", () => json({ error: "denied" }), "denied"],
  ["PATCH", signInPage, "signing in"],
  ["DELETE", () => json({ error: "denied" }), "denied"],
  ["DELETE", signInPage, "signing in"],
  ["DELETE", () => new Response(null, { status: 204 }), "still there"],
  ["DELETE", () => json({ message: "No such route" }, 404), "still there"],
])("a %s that is answered but not done is an error, and state stays (%#)", async (method, answer, said) => {
  await using scene = await restScene();
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = on(method, answer);
  const { errors } = await (method === "PATCH" ? scene.attempt({ name: "b" }) : scene.destroy());
  expect([errors, await scene.state()]).toEqual([expect.stringContaining(said), { id: "t1", name: "a", note: null }]);
});

test.each([
  ["a new value", { name: "a", note: "old" }, { name: "a", note: "new" }],
  ["a first value", { name: "a" }, { name: "a", note: "new" }],
  ["a removal", { name: "a", note: "old" }, { name: "a" }],
])("an update that ignores %s is an error, and state has the API's", async (_, before, after) => {
  await using scene = await restScene({}, { quirks: { ignores: ["note"], silentUpdates: true } });
  await scene.apply(before);
  expect((await scene.attempt(after)).errors).toContain("different value for note");
  expect((await scene.state()).note).toBe(before.note ?? null);
});

test("a change that no step carries fails before any request", async () => {
  await using scene = await restScene({ update: { call: "PATCH /things/{id}", members: ["note"] } });
  await scene.apply({ name: "a" });
  expect((await scene.attempt({ name: "b", note: "x" })).errors).toContain("No update can change name");
  expect(scene.api.writes).toEqual(["POST /things"]);
});

test.each([
  [{ status: "deleted" }],
  [{ state: "DESTROYED" }],
  [{ deletedAt: "1700000000" }],
  [{ deleted: true }],
  [{ is_deleted: true }],
  [{ deletedAt: "2020-01-01T00:00:00Z" }],
  [{ deleted_at: 1_600_000_000 }],
])("an object with %j is gone", async (softDelete) => {
  await using scene = await restScene({}, { quirks: { softDelete } });
  await scene.apply({ name: "a" });
  Object.assign(scene.api.objects.get("/things/t1"), softDelete);
  expect((await scene.apply()).action).toBe("create");
  expect((await scene.destroy()).errors).toBe("");
});

test.each([
  [{ status: "undeleted" }],
  [{ status: "deleting" }],
  [{ deleted: false }],
  [{ deleted_at: "0001-01-01T00:00:00Z" }],
  [{ deleted_at: "2999-01-01T00:00:00Z" }],
  [{ deleted_at: 0 }],
  [{ deletedAt: "0" }],
  [{ state: "removed" }],
  [{ status: "TERMINATED" }],
])("an object with %j is not gone, where users set `state`", async (members) => {
  await using scene = await restScene({
    schema: { id, name: t.string(), state: t.string().optional().computed().nullable() },
  });
  await scene.apply({ name: "a" });
  Object.assign(scene.api.objects.get("/things/t1"), members);
  expect(await scene.plan()).toMatchObject({ actions: {}, errors: "" });
});

test("`gone` names a status, or signs in place of the usual ones", async () => {
  const gone = { status: [400], message: "No such object", when: { "meta.phase": ["trashed"] } };
  await using scene = await restScene({ gone }, { quirks: { missingStatus: 400 } });
  const { api } = scene;
  await scene.apply({ name: "a" });
  api.objects.get("/things/t1").status = "deleted";
  expect((await scene.plan()).actions).toEqual({});
  api.objects.get("/things/t1").meta = { phase: "trashed" };
  expect((await scene.plan()).action).toBe("create");
  api.objects.clear();
  expect((await scene.plan()).action).toBe("create");
  api.quirks.intercept = () => json({ message: "Bad token" }, 400);
  expect((await scene.plan()).errors).toContain("Bad token");
  api.quirks.intercept = () => json({ message: "No such object" }, 400);
  expect((await scene.plan()).errors).toContain("Nothing shows that the API is there");
});

test("a wrong endpoint drops nothing and deletes nothing, with no witness given", async () => {
  await using scene = await restScene();
  await scene.apply({ name: "a", count: 5 });
  scene.endpoint.url = `${scene.api.origin}/v2`;
  expect((await scene.attempt()).errors).toContain("Check the endpoint");
  expect((await scene.destroy(["-refresh=false"])).errors).toContain("Check the endpoint");
  expect(Object.keys((await scene.workspace.state()).resources)).toHaveLength(5);
});

test.each([
  ["a collection that answers 405", { noList: 405 }, {}],
  ["the client's witness", { noList: 404 }, { witness: "/version" }],
])("%s shows that a 404 is true", async (_, quirks, client) => {
  await using scene = await restScene({}, { quirks, client });
  await scene.apply({ name: "a" });
  scene.api.objects.clear();
  expect((await scene.plan()).action).toBe("create");
});

test("where the parent is gone too, its ancestor is the witness", async () => {
  const routes = {
    create: "POST /projects/{project}/things",
    read: "GET /projects/{project}/things/{id}",
    update: undefined,
    delete: "DELETE /projects/{project}/things/{id}",
  };
  await using scene = await restScene({ ...routes, schema: { id, project: t.string(), name: t.string() } });
  await scene.apply({ project: "web", name: "a" });
  scene.api.quirks.intercept = ({ path }) => (path.startsWith("/projects/web") ? json({}, 404) : undefined);
  expect((await scene.plan()).action).toBe("create");
  expect(scene.api.requests.at(-1).path).toBe("/projects");
});

test("an envelope's error is one, although the object has a `status` too", async () => {
  const schema = { id, name: t.string(), status: t.string().computed().nullable(), pin: t.string().unreadable() };
  await using scene = await restScene({ schema, at: "data" }, { quirks: { envelope: "data" } });
  await scene.apply({ name: "a", pin: "1" });
  scene.api.quirks.intercept = ({ method }) =>
    method === "PATCH" ? json({ status: "error", message: "Too weak" }) : undefined;
  expect((await scene.attempt({ name: "a", pin: "2" })).errors).toContain("Too weak");
});

test("a secret that `take` finds under another key is masked there too", async () => {
  const take = { apiSecret: "value" };
  await using scene = await restScene(
    {
      schema: { id, name: t.string(), apiSecret: t.string().computed().sensitive() },
      create: { call: "POST /things", at: "", wait: { status: "status", success: ["active"] } },
      read: { call: "GET /things/{id}", take },
    },
    {
      quirks: { createReply: "id", rewrite: (object) => ({ ...object, status: "failed", value: "zq81hh27ddkw0aa5" }) },
    },
  );
  const { errors } = await scene.attempt({ name: "a" });
  expect(errors).toContain("failed");
  expect(errors).not.toContain("zq81hh27");
});
