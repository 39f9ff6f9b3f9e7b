/** A read that searches a list says "gone" only once it has proved that. */
import { expect, test } from "bun:test";
import { t } from "terrabun";
import { json } from "../../mock/api.ts";
import { BY_NAME, restScene } from "../../mock/scene.ts";

const SEARCH = { call: "GET /things", find: ["id"], items: "items", page: { param: "page" }, total: "total" };

/** Ours is the fourth of eight, and so the first on the second page. */
async function crowded(read = SEARCH, quirks = {}) {
  const scene = await restScene({ read }, { quirks: { pageSize: 3, ...quirks } });
  const add = (name) => scene.api.objects.set(`/things/${name}`, { id: name, name });
  ["a", "b", "c"].forEach(add);
  await scene.attempt({ name: "ours" });
  ["d", "e", "f", "g"].forEach(add);
  return scene;
}

test("it is found, updated, missed once it is gone, and destroyed", async () => {
  await using scene = await crowded();
  await scene.apply({ name: "renamed" });
  scene.api.objects.delete("/things/t1");
  expect((await scene.apply()).action).toBe("create");
  expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual(["", 7]);
});

test.each([1, 2])("a list that shifts in %d passes does not lose it", async (shifts) => {
  await using scene = await crowded();
  const { api } = scene;
  let left = shifts;
  api.quirks.beforePage = (items, page) => {
    if (left === 0 || page > 2) return undefined;
    if (page === 2) left--;
    // While the first page is read, one more object stands before ours.
    return page === 1 ? [{ id: `passing${left}` }, ...items.slice(1)] : items.slice(1);
  };
  expect(await scene.plan()).toMatchObject({ actions: {}, errors: "" });
});

test("a list without a fixed order does not lose it, and still shows when it is gone", async () => {
  await using scene = await crowded({ ...SEARCH, page: undefined, total: undefined, next: "next" });
  let calls = 0;
  const isShy = (item) => item.id === "t1" && calls < 9;
  scene.api.quirks.beforePage = (items, page) => {
    calls++;
    const turned = items.map((_, index) => items[(index + calls * 2) % items.length]);
    // For three passes, ours stands wherever the page does not.
    const others = turned.filter((item) => !isShy(item));
    return others.length === items.length ? turned : others.toSpliced(page === 1 ? 7 : 0, 0, items.find(isShy));
  };
  expect(await scene.plan()).toMatchObject({ actions: {}, errors: "" });
  scene.api.objects.delete("/things/t1");
  expect(await scene.plan()).toMatchObject({ action: "create", errors: "" });
});

test("a list that never settles is an error", async () => {
  await using scene = await crowded();
  scene.api.objects.delete("/things/t1");
  scene.api.quirks.beforePage = (items) => [{ id: crypto.randomUUID() }, ...items];
  expect((await scene.plan()).errors).toContain("different on each");
});

test("a total that counts pages ends nothing", async () => {
  await using scene = await crowded(SEARCH, { totalCountsPages: true });
  expect(await scene.plan()).toMatchObject({ actions: {}, errors: "" });
});

test("a list whose other pages are not asked for is an error", async () => {
  await using scene = await crowded({ call: "GET /things", find: ["id"], items: "items" });
  expect((await scene.plan()).errors).toContain("says that there are more");
});

test.each([
  ["is not there", () => json({}, 404), "Check the endpoint"],
  ["has its ids under another key", () => json({ items: [{ pk: "t1" }], total: 1 }), "has no id to know it by"],
  ["is an error", () => json({ items: [], errors: ["Expired"] }), "Expired"],
])("a list that %s does not say that the object is gone", async (_, answer, said) => {
  await using scene = await crowded();
  scene.api.quirks.intercept = ({ path }) => (path === "/things" ? answer() : json({}));
  expect((await scene.plan()).errors).toContain(said);
});

test("two items with the name are refused", async () => {
  const read = { call: "GET /things", find: ["name"] };
  await using scene = await restScene({ ...BY_NAME, read, schema: { name: t.string() } }, { quirks: { key: "name" } });
  await scene.apply({ name: "web" });
  scene.api.objects.set("/things/twin", { id: "twin", name: "web" });
  expect([(await scene.destroy()).errors, scene.api.objects.size]).toEqual([
    expect.stringContaining("2 such objects"),
    2,
  ]);
});

test("a parent's array of names shows a link", async () => {
  const routes = {
    create: "PUT /rooms/{room}/guests/{name}",
    read: { call: "GET /rooms/{room}", items: "guests", find: ["name"] },
    update: undefined,
    delete: "DELETE /rooms/{room}/guests/{name}",
  };
  await using scene = await restScene(
    { ...routes, schema: { room: t.string(), name: t.string() } },
    { quirks: { key: "name" } },
  );
  const { api } = scene;
  const guests = () => ["other", ...[...api.objects.values()].map(({ name }) => name)];
  api.quirks.intercept = ({ path }) => (path === "/rooms/a" ? json({ id: "a", guests: guests() }) : undefined);
  expect((await scene.attempt({ room: "a", name: "other" })).errors).toContain("exists already");
  await scene.apply({ room: "a", name: "me" });
  expect([(await scene.destroy()).errors, api.objects.size]).toEqual(["", 0]);
});

/** In the next pass, the first page's objects are deleted before the second is read. That hides the second's. */
function shiftOnce(api) {
  const passing = ["x", "y", "z"].map((name) => ({ id: name, name }));
  api.quirks.beforePage = (items, page) => {
    if (page === 1) return [...passing, ...items];
    api.quirks.beforePage = undefined;
    return items;
  };
}

const BY_SEARCHED_NAME = {
  ...BY_NAME,
  read: { call: "GET /things", find: ["name"], items: "items", next: "next" },
  update: "PATCH /things/{name}",
};

test("a list that shifts does not let a create take over somebody else's object", async () => {
  await using scene = await restScene(BY_SEARCHED_NAME, { quirks: { key: "name", pageSize: 3 } });
  scene.api.objects.set("/things/web", { id: "theirs", name: "web" });
  shiftOnce(scene.api);
  expect((await scene.attempt({ name: "web" })).errors).toContain("exists already");
  expect(scene.api.writes).toEqual([]);
});

test("a list that shifts does not let a rename take over somebody else's object", async () => {
  await using scene = await restScene(BY_SEARCHED_NAME, { quirks: { key: "name", pageSize: 3 } });
  const { api } = scene;
  await scene.apply({ name: "ours" });
  api.objects.set("/things/web", { id: "theirs", name: "web" });
  // The update reads its own object first, in one request. The search for the new name comes next.
  api.quirks.beforePage = (items) => {
    shiftOnce(api);
    return items;
  };
  expect((await scene.attempt({ name: "web" }, {}, ["-refresh=false"])).errors).toContain("exists already");
  expect(api.writes).toEqual(["PUT /things/ours"]);
});

test("a list that shifts does not confirm a delete that did nothing", async () => {
  await using scene = await restScene(
    { read: { ...BY_SEARCHED_NAME.read, find: ["id"] } },
    { quirks: { pageSize: 3 } },
  );
  await scene.apply({ name: "ours" });
  scene.api.quirks.intercept = ({ method }) => {
    if (method !== "DELETE") return undefined;
    shiftOnce(scene.api);
    return new Response(null, { status: 204 });
  };
  expect((await scene.destroy()).errors).toContain("still there");
  expect(await scene.state()).toMatchObject({ id: "t1" });
});
