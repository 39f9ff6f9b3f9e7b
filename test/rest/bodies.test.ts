import { expect, test } from "bun:test";
import { t, withoutNulls } from "terrabun";
import { restClient } from "terrabun/rest";
import { Workspace } from "terrabun/testing";
import { logCapture } from "../debug/capture.ts";
import { failure, json, QUICK, servers } from "./api.ts";
import { thingProvider } from "./provider.ts";

const serve = servers();
const capture = logCapture();
const clientOf = (api, options) => restClient({ baseUrl: api.url, retry: QUICK, ...options });

test("through Terraform, nulls inside free-form values are sent, and no others", async () => {
  let stored = {};
  const api = await serve(({ method, body }) => {
    if (method === "POST") stored = { ...JSON.parse(body), id: "1" };
    return json(stored);
  });
  const { module } = thingProvider(api, {
    schema: { note: t.string().optional(), rules: t.json().parsed(), extra: t.dynamic() },
    async create({ client, plan }) {
      await client.put("/", { body: { ...plan } });
      await client.put("/", { body: withoutNulls(plan) });
      return client.post("/", { body: plan });
    },
  });
  const config = `resource "acme_thing" "a" {
    rules = jsonencode({ a = null, b = [{ c = null }] })
    extra = { d = { e = null } }
  }`;
  await using workspace = await Workspace.create({ provider: module, config });
  await workspace.apply();
  const sent = { rules: { a: null, b: [{ c: null }] }, extra: { d: { e: null } } };
  expect(api.seen.slice(0, 3).map(({ body }) => JSON.parse(body))).toEqual([sent, sent, sent]);
}, 60_000);

test("through Terraform, a number too small for a double is refused", async () => {
  const { module } = thingProvider(await serve(json({ id: "1" })), { schema: { load: t.number() } });
  await using workspace = await Workspace.create({
    provider: module,
    config: `resource "acme_thing" "a" { load = 1e-400 }`,
  });
  expect((await failure(workspace.plan())).message).toContain("Must be 0, or at least");
}, 60_000);

test('nulls: "keep" sends them with any method', async () => {
  const api = await serve(json(1));
  await clientOf(api).put("/", { body: { a: { b: null } }, nulls: "keep" });
  await clientOf(api).post("/", { form: { a: null }, nulls: "keep" });
  expect(api.seen.map(({ body }) => body)).toEqual(['{"a":{"b":null}}', "a="]);
});

test("multipart has fields, files and JSON, is the same on each try, and is not logged", async () => {
  const { lines } = capture();
  const api = await serve(json({}, 429), json(1));
  const multipart = {
    tag: ["zq-a", 2n],
    none: null,
    spec: { size: 1, none: null },
    logo: new File(["zq-png"], 'a"\r\n.png', { type: "image/png" }),
    raw: Buffer.from("bytes"),
  };
  await clientOf(api, { headers: { "content-type": "application/json" } }).post("/", { multipart });
  const [first, { body, headers }] = api.seen;
  const form = await new Response(body, { headers }).formData();
  expect([form.getAll("tag"), form.has("none"), form.get("spec")]).toEqual([["zq-a", "2"], false, '{"size":1}']);
  expect([await form.get("logo").text(), await form.get("raw").text()]).toEqual(["zq-png", "bytes"]);
  expect(body).toContain('filename="a%22%0D%0A.png"\r\nContent-Type: image/png');
  expect(first.body).toBe(body);
  expect(lines.join()).not.toContain("zq-");
});

test("text is sent as it is, under the request's type and not the client's", async () => {
  const api = await serve(json(1));
  const client = clientOf(api, { headers: { "content-type": "application/vnd.api+json" } });
  await client.put("/", { text: "a: é\n" });
  await client.put("/", { text: "a: 1", headers: { "content-type": "application/yaml" } });
  await client.put("/", { body: "a" });
  expect(api.seen.map(({ body, headers }) => [body, headers["content-type"]])).toEqual([
    ["a: é\n", "text/plain; charset=utf-8"],
    ["a: 1", "application/yaml"],
    ['"a"', "application/vnd.api+json"],
  ]);
});

test.each([[{ body: {}, text: "" }], [{ form: {}, multipart: {} }], [{ text: {} }], [{ body: {}, nulls: true }]])(
  "%j sends nothing",
  async (options) => {
    const api = await serve(json(1));
    expect([(await failure(clientOf(api).post("/", options))).name, api.seen]).toEqual(["ProviderError", []]);
  },
);

test("{+name} keeps slashes, and encodes all else", async () => {
  const api = await serve(json(1));
  await clientOf(api).get("/v1/{+name}:move", { path: { name: "a b/%2e%2e/c?d#\\.." } });
  await clientOf(api).get("{+name}", { path: { name: "http:/x" } });
  expect(api.seen.map(({ url }) => url)).toEqual(["/v1/a%20b/%252e%252e/c%3Fd%23%5C..:move", "/http%3A/x"]);
});

test.each(["a/../b", "a/.", "..", "/a", "a/", "a//b", "", null])("{+name} refuses %p", async (name) => {
  const api = await serve(json(1));
  const error = await failure(clientOf(api).delete("/{+name}", { path: { name } }));
  expect([error.message, api.seen]).toEqual(["Cannot fill in {+name} of /{+name}", []]);
});

test("{+name} cannot be part of the origin", async () => {
  const api = await serve(json(1));
  const error = await failure(clientOf(api).get(`${api.url.slice(0, -1)}{+name}`, { path: { name: api.url.at(-1) } }));
  expect(error.detail).toContain("part of the host");
});

test("a reply in Latin-1 is read as that", async () => {
  const headers = { "content-type": "application/json; charset=iso-8859-1" };
  const api = await serve({ status: 200, headers, text: Buffer.from('"Zürich"', "latin1") });
  expect(await clientOf(api).get("/")).toBe("Zürich");
});
