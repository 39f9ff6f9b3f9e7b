import { expect, test } from "bun:test";
import { NotFoundError } from "terrabun";
import { isRestError, restClient } from "terrabun/rest";
import { failure, html, json, redirect, servers } from "./api.ts";

const serve = servers();

test.each(["/v1", "/v1/"])("values are encoded under the prefix %s", async (prefix) => {
  const api = await serve(json({}));
  await restClient({ baseUrl: api.url + prefix }).get("/a/{id}/{n}?x=1", {
    path: { id: "../b?c#%2e", n: 9007199254740993n, extra: null },
    query: { tag: ["a b", "&"], none: null, unset: undefined, on: false },
  });
  expect(api.seen[0].url).toBe("/v1/a/..%2Fb%3Fc%23%252e/9007199254740993?x=1&tag=a%20b&tag=%26&on=false");
});

test.each([undefined, null, "", ".", "..", {}, Number.NaN])("the path value %p sends nothing", async (id) => {
  const api = await serve(json({}));
  const error = await failure(restClient({ baseUrl: api.url }).delete("/a/{id}", { path: { id } }));
  expect([error.message, api.seen]).toEqual(["Cannot fill in {id} of /a/{id}", []]);
});

test.each([
  [{ baseUrl: "localhost:80" }, "starts with https://"],
  [{ baseUrl: null }, "starts with https://"],
  [{ baseUrl: "http://me:hush@localhost" }, "auth.basic"],
  [{ baseUrl: "http://localhost?key=hush" }, "auth.query"],
  [{ retries: 3 }, 'no member "retries"'],
  [{ retry: { attempts: 0 } }, "1 or more"],
  [{ timeout: "soon" }, "a unit"],
  [{ concurrency: 1.5 }, "whole number"],
  [{ auth: { bearer: "hush\nup" } }, "line breaks"],
  [{ auth: { bearer: "hush", basic: { username: "a", password: "hush" } } }, "only one"],
  [{ auth: { oauth2: { tokenUrl: "/t", clientId: "a", clientSecret: null } } }, "all of"],
  [{ tls: { ca: "ca.pem" } }, "PEM text"],
  [{ tls: { key: "hush" } }, "both cert and key"],
])("%j is refused with a fix", async (options, fix) => {
  const error = await failure(Promise.try(() => restClient({ baseUrl: "http://localhost", ...options })));
  expect(error.detail).toContain(fix);
  expect(error.message + error.detail).not.toContain("hush");
});

test("only patch sends null members, and digits are kept", async () => {
  const api = await serve({ status: 204 });
  const client = restClient({ baseUrl: api.url });
  const body = { id: 9007199254740993n, a: null, list: [null, { b: null, c: 1 }] };
  expect(await client.post("/", { body })).toBeUndefined();
  await client.patch("/", { body });
  await client.put("/", { form: { a: null, disk: { gb: 1e21 }, tag: ["x", "y"], rule: [{ port: 1 }] } });
  await client.patch("/", { form: { a: null } });
  expect(api.seen.map(({ body }) => decodeURIComponent(body))).toEqual([
    '{"id":9007199254740993,"list":[null,{"c":1}]}',
    '{"id":9007199254740993,"a":null,"list":[null,{"b":null,"c":1}]}',
    "disk[gb]=1000000000000000000000&tag=x&tag=y&rule[0][port]=1",
    "a=",
  ]);
  expect(api.seen[2].headers["content-type"]).toBe("application/x-www-form-urlencoded");
  expect((await failure(client.post("/", { body: { a: Number.NaN } }))).message).toBe('Cannot send NaN as "a"');
});

test("a success that is not JSON is an error, except a mere word in answer to a delete", async () => {
  const word = { ...html(200), text: "OK" };
  const api = await serve(({ url }) => ({ "/moved": redirect(303, "/word"), "/word": word })[url] ?? html(200));
  const client = restClient({ baseUrl: api.url });
  expect((await failure(client.get("/"))).message).toBe("The API's reply is not JSON");
  expect(await client.delete("/word")).toBeUndefined();
  expect((await failure(client.delete("/"))).detail).toContain("a page, such as one for signing in");
  expect((await failure(client.delete("/moved"))).message).toBe("The API's reply is not JSON");
});

test("acceptText gives a text that is not JSON, but never a page", async () => {
  const api = await serve({ status: 201, text: "Created" }, html(200));
  const client = restClient({ baseUrl: api.url });
  expect(await client.post("/", { acceptText: true })).toBe("Created");
  expect((await failure(client.post("/", { acceptText: true }))).detail).toContain("a page");
});

test.each([
  [400, { message: "bad" }, "invalid_argument", "bad"],
  [401, { error: "who" }, "permission_denied", "who"],
  [409, { error: { message: "taken" } }, "already_exists", "taken"],
  [422, { message: "no", errors: [{ field: "a", detail: "b" }, "c"] }, "invalid_argument", "no\na: b\nc"],
  [422, { errors: { name: ["is blank"] } }, "invalid_argument", "name: is blank"],
  [418, { odd: 1, password: "letmein" }, undefined, '{"odd":1,"password":"***"}'],
  [503, { title: "down" }, "unavailable", "down"],
  [410, { detail: "gone" }, "not_found", "gone"],
])("%d %j is put into words", async (status, body, code, detail) => {
  const api = await serve(json(body, status));
  const error = await failure(restClient({ baseUrl: api.url, retry: false }).get("/"));
  expect([error.status, error.body, error.code, error.detail]).toEqual([status, body, code, detail]);
  expect([isRestError(error), error instanceof NotFoundError]).toEqual([true, status === 410]);
});

test("only the API's own 404 means gone", async () => {
  const other = await serve(json({ code: "missing" }, 404));
  const api = await serve(html(404), json({}, 404), redirect(302, other.url), json({ code: "missing" }, 404));
  const client = restClient({ baseUrl: api.url, notFound: ({ body }) => body.code === "missing" });
  const codes = [(await failure(restClient({ baseUrl: api.url }).get("/"))).code];
  while (codes.length < 4) codes.push((await failure(client.get("/"))).code);
  expect(codes).toEqual([undefined, undefined, undefined, "not_found"]);
});
