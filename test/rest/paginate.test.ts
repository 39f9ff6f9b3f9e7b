import { expect, test } from "bun:test";
import { restClient } from "terrabun/rest";
import { failure, json, servers } from "./api.ts";

const serve = servers();
const list = (api, options) => Array.fromAsync(restClient({ baseUrl: api.url }).paginate("/a", options));

test.each([
  [
    {},
    [json([1, 2], 200, { link: '</z>; title="a, rel=next", </a?p=2,3>; rel="last next"' }), json([3])],
    "/a /a?p=2,3",
  ],
  [{ items: "d", next: "links.next" }, [json({ d: [1, 2], links: { next: "?p=2" } }), json({ d: [3] })], "/a /a?p=2"],
  [{ items: "d", next: "@odata.next" }, [json({ d: [], "@odata.next": "/b" }), json({ d: [1, 2, 3] })], "/a /b"],
  [
    { items: "d", query: { n: 2 }, cursor: { param: "after", from: "d.-1" }, hasMore: "more" },
    [json({ d: [1, 2], more: true }), json({ d: [3], more: false })],
    "/a?n=2 /a?n=2&after=2",
  ],
  [{ page: { param: "p" } }, [json([1, 2]), json([3]), json([])], "/a?p=1 /a?p=2 /a?p=3"],
  [
    { items: (body) => body.d, offset: { param: "o" }, total: "n" },
    [json({ d: [1, 2], n: 3 }), json({ d: [3], n: 3 })],
    "/a?o=0 /a?o=2",
  ],
])("%j is followed", async (options, answers, urls) => {
  const api = await serve(...answers);
  expect(await list(api, options)).toEqual([1, 2, 3]);
  expect(api.seen.map(({ url }) => url).join(" ")).toBe(urls);
});

test("a page is fetched only when it is needed", async () => {
  const api = await serve(json([1, 2]));
  const items = restClient({ baseUrl: api.url }).paginate("/a", { page: { param: "p" } });
  for await (const item of items) if (item === 2) break;
  expect(api.seen).toHaveLength(1);
});

const fresh = () => crypto.randomUUID();

test.each([
  [{ items: "d", next: "n" }, () => json({ d: [fresh()], n: "/a" }), "loop"],
  [{ items: "d", cursor: { param: "c", from: "c" } }, () => json({ d: [fresh()], c: "same" }), "loop"],
  [{ items: "d", cursor: { param: "c", from: "c" } }, () => json({ d: [], c: fresh() }), "in a row are empty"],
  [{ page: { param: "ignored" } }, () => json([{ id: 1, now: fresh() }]), "page 2 repeats"],
  [{ items: "data" }, json({ d: [] }), '"data" is not an array'],
  [{ items: "d", next: "n" }, json({ d: [], n: { href: "/b" } }), "not an HTTP URL"],
  [{ items: "d", next: "typo", hasMore: "more" }, json({ d: [1], more: true }), "there are more"],
  [{ next: "n", page: { param: "p" } }, json([]), "only one"],
])("%j fails rather than truncate or run on (%#)", async (options, answer, said) => {
  expect((await failure(list(await serve(answer), options))).detail).toContain(said);
});

test("a later page's 404 does not mean gone", async () => {
  const error = await failure(list(await serve(json([1]), json({}, 404)), { page: { param: "p" } }));
  expect([error.status, error.code]).toEqual([404, undefined]);
});

test.each([
  ["items", { status: 204 }],
  ["items", json({})],
  ["items", json("null")],
  ["items", json({ items: null, zone: "north", errors: [] })],
  ["items", json({ items: {} })],
  ["items", json({ kind: "list", totalSize: 0, nextPageToken: "", links: { self: "/a" } })],
  ["items", json({ items: [], error: { code: 0, message: "fine" } })],
  ["data.items", json({ data: {} })],
  ["data.items", json({ data: null })],
  [undefined, json({})],
  [(body) => body.items, { status: 204 }],
  [(body) => body.items, json({ items: null })],
])("an empty list at %p has no items (%#)", async (items, answer) => {
  expect(await list(await serve(answer), { items })).toEqual([]);
});

test.each([
  ["items", json({ data: [1] })],
  ["items", json({ result: { servers: [1] } })],
  ["items", json({ items: null, data: [1] })],
  ["items", json({ id: 1, name: "web" })],
  ["items", json({ message: "Sign in" })],
  ["items", json({ items: null, meta: { total: 3 } })],
  ["items", json({ items: { a: {} } })],
  ["items", json({ items: null, errors: [{ message: "denied" }] })],
  ["items", json({ items: [], error: "expired" })],
  ["items", json({ items: null, success: false })],
  ["items", { status: 202 }],
  ["data.items", json({ data: { items: null, error: "expired" } })],
  [undefined, json({ items: [1] })],
  [(body) => body.items ?? [], json({ error: "expired" })],
])("what only looks like an empty list at %p is an error (%#)", async (items, answer) => {
  expect((await failure(list(await serve(answer), { items }))).message).toStartWith("Cannot list");
});

test("a page without items may end a list or lead on", async () => {
  const counted = await serve(json({ d: [1], total: 1 }), json({ total: 1 }));
  expect(await list(counted, { items: "d", page: { param: "p" } })).toEqual([1]);
  const filtered = await serve(json({ nextPageToken: "b" }), json({ d: [1] }));
  expect(await list(filtered, { items: "d", cursor: { param: "c", from: "nextPageToken" } })).toEqual([1]);
});

test("a total that counts pages ends nothing", async () => {
  const api = await serve(json({ d: [1, 2], n: 2 }), json({ d: [3], n: 2 }), json({ d: [], n: 2 }));
  expect(await list(api, { items: "d", page: { param: "p" }, total: "n" })).toEqual([1, 2, 3]);
});
