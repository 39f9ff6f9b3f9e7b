/** The less direct ways in which somebody else's object could take the place of ours. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { BY_NAME, id, restScene } from "../../mock/scene.ts";

const NAMED = { ...BY_NAME, create: "POST /things", update: "PATCH /things/{name}" };
const WITHOUT_ID = { name: t.string(), note: t.string().optional() };

test("an optional scope in the read's query is part of the name", async () => {
  const query = { scope: "scope" };
  const theirs = { name: "db", scope: "production", note: "do not touch" };
  const intercept = ({ query }) => (query.get("scope") === "production" ? json(theirs) : undefined);
  await using scene = await restScene(
    {
      schema: { ...WITHOUT_ID, scope: t.string().default("*") },
      ...NAMED,
      read: { call: "GET /things/{name}", query },
      delete: { call: "DELETE /things/{name}", query },
    },
    { quirks: { key: "name", intercept } },
  );
  await scene.apply({ name: "db", scope: "staging" });
  expect((await scene.attempt({ name: "db", scope: "production" })).errors).toContain("is taken");
  expect([(await scene.state()).scope, scene.api.writes]).toEqual(["staging", ["POST /things"]]);
});

test("a refresh does not adopt a new object that has the old one's name", async () => {
  await using scene = await restScene(NAMED, { quirks: { key: "name" } });
  await scene.apply({ name: "web" });
  scene.api.objects.set("/things/web", { id: "theirs", name: "web" });
  expect([(await scene.destroy()).errors, scene.api.writes]).toEqual([
    expect.stringContaining("another object"),
    ["POST /things"],
  ]);
});

test("a rename that was refused does not lead to whatever has that name later", async () => {
  await using scene = await restScene({ schema: WITHOUT_ID, ...NAMED }, { quirks: { key: "name" } });
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = ({ method }) => (method === "PATCH" ? json({}, 403) : undefined);
  await scene.attempt({ name: "b" });
  scene.api.objects.clear();
  scene.api.objects.set("/things/b", { name: "b" });
  await scene.destroy();
  expect(scene.api.objects.has("/things/b")).toBe(true);
});

test("a task that has failed and made nothing leaves no name in state", async () => {
  const task = { methods: ["POST"], statuses: ["failed"] };
  await using scene = await restScene({ schema: WITHOUT_ID, ...NAMED }, { quirks: { key: "name", task } });
  expect([(await scene.attempt({ name: "web" })).errors, await scene.state()]).toEqual([
    expect.stringContaining("failed"),
    undefined,
  ]);
});

test("a create that is redirected to an object warns that it may have been there", async () => {
  const seeOther = () => new Response(null, { status: 303, headers: { location: "/v1/things/t9" } });
  await using scene = await restScene(
    {},
    { quirks: { intercept: ({ method }) => (method === "POST" ? seeOther() : undefined) } },
  );
  scene.api.objects.set("/things/t9", { id: "t9", name: "web" });
  expect((await scene.attempt({ name: "web" })).warnings).toMatch(/somebody else's.*things\/t9/);
});

const IN_PROJECT = {
  schema: { id, project: t.string(), name: t.string() },
  create: "POST /projects/{project}/things",
  read: "GET /projects/{project}/things/{id}",
  update: "PATCH /projects/{project}/things/{id}",
  delete: "DELETE /projects/{project}/things/{id}",
};

test("an object that has been handed to another parent is not deleted", async () => {
  await using scene = await restScene(IN_PROJECT, { quirks: { rewrite: (object) => ({ ...object, project: "us" }) } });
  await scene.apply({ project: "us", name: "web" });
  scene.api.objects.get("/projects/us/things/t1").project = "them";
  expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual([
    expect.stringContaining("has been moved"),
    1,
  ]);
});

test("a move that the API ignores is an error", async () => {
  const intercept = () => json({ id: "t1", project: "a", name: "web" });
  await using scene = await restScene(IN_PROJECT, { quirks: { intercept } });
  await scene.apply({ project: "a", name: "web" });
  expect((await scene.attempt({ project: "b", name: "web" })).errors).toContain("different value for project");
  expect((await scene.state()).project).toBe("a");
});

const SEARCHED = { schema: WITHOUT_ID, ...NAMED, read: { call: "GET /things", find: ["name"] } };

test("a search refuses a name that is taken in another case", async () => {
  await using scene = await restScene(SEARCHED, { quirks: { key: "name" } });
  scene.api.objects.set("/things/www.", { name: "www." });
  expect([(await scene.attempt({ name: "WWW" })).errors, scene.api.writes]).toEqual([
    expect.stringContaining("is taken"),
    [],
  ]);
});

test("it finds a new object whose name was lowered, but a refresh takes no other case for it", async () => {
  const rewrite = (object) => ({ ...object, name: object.name.toLowerCase() });
  await using scene = await restScene({ ...SEARCHED, rewrites: "anything" }, { quirks: { key: "name", rewrite } });
  await scene.apply({ name: "WWW" });
  scene.api.objects.clear();
  scene.api.objects.set("/things/Www", { name: "Www" });
  expect((await scene.plan()).action).toBe("create");
});

test.each([
  ["a total in a header", { items: [] }, { "x-total-count": "3" }],
  ["a range", { items: [] }, { "content-range": "items 0-0/3" }],
  ["`more`", { items: [], more: true }, {}],
  ["`isLastPage`", { items: [], isLastPage: false }, {}],
  ["a number of pages", { items: [], meta: { total_pages: 2 } }, {}],
])("a miss on a page that promises more by %s is an error", async (_, body, headers) => {
  await using scene = await restScene(
    { read: { call: "GET /things", find: ["id"], items: "items" } },
    { quirks: { pageSize: 10 } },
  );
  await scene.apply({ name: "a" });
  scene.api.quirks.intercept = () => json({ ...body, items: [{ id: "other" }] }, 200, headers);
  expect((await scene.plan()).errors).toContain("there are more");
});

test("a PUT that makes a new id is not repeated", async () => {
  await using scene = await restScene({ create: "PUT /things" }, { quirks: { intercept: () => json({}, 502) } });
  expect([(await scene.attempt({ name: "a" })).warnings, scene.api.writes]).toEqual([
    expect.stringContaining("may exist"),
    ["PUT /things"],
  ]);
});

test("a new object whose one text is respelled is not taken for another", async () => {
  const rewrite = (object) => ({ ...object, every: "3600s" });
  await using scene = await restScene(
    { schema: { id, every: t.duration() } },
    { quirks: { createReply: "id", rewrite } },
  );
  expect((await scene.apply({ every: "1h" })).action).toBe("create");
});
