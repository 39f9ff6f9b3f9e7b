import { expect, test } from "bun:test";
import { loggingFetch, t } from "terrabun";
import { restClient } from "terrabun/rest";
import { Workspace } from "terrabun/testing";
import { logCapture } from "../debug/capture.ts";
import { failure, json, servers } from "./api.ts";
import { thingProvider } from "./provider.ts";

const serve = servers();
const capture = logCapture();

const schema = {
  diskSize: t.int().optional(),
  title: t.string().optional(),
  data: t.map(t.string()).optional(),
  rules: t.list(t.object({ port: t.int() })).optional(),
  pw: t.string().sensitive().optional(),
};

async function errorFor(body, sent = { diskSize: 1, owner: {} }) {
  let error: unknown;
  const create = async ({ client }) => {
    error = await failure(client.post("/", { body: sent }));
    throw error;
  };
  await failure(thingProvider(await serve(json(body, 400)), { schema, create }).thing.apply({}));
  return error;
}

const SIZE = ["diskSize"];
const PORT = ["rules", 1, "port"];

test.each([
  [{ title: "No", errors: [{ pointer: "#/rules/1/port", detail: "bad" }] }, "No\nrules[1].port: bad", PORT],
  [{ errors: [{ source: { pointer: "/data/attributes/disk-size" }, detail: "bad" }] }, "disk-size: bad", SIZE],
  [{ errors: [{ source: { pointer: "/data/a~1b" }, title: "bad" }] }, '["a/b"]: bad', ["data", "a/b"]],
  [{ detail: [{ loc: ["body", "rules", 1, "port"], msg: "bad", input: 7 }] }, "rules[1].port: bad", PORT],
  [
    { error: { message: "No", details: [{ fieldViolations: [{ field: "thing.disk_size", description: "bad" }] }] } },
    "No\nthing.disk_size: bad",
    SIZE,
  ],
  [
    { message: "No", details: { name: "web", causes: [{ field: "spec.rules[1].port", message: "bad" }] } },
    "No\nrules[1].port: bad",
    PORT,
  ],
  [{ title: "No", "invalid-params": [{ name: "diskSize", reason: "bad" }] }, "No\ndiskSize: bad", SIZE],
  [{ error: { param: "rules[1][port]", message: "bad" } }, "rules[1].port: bad", PORT],
  [{ message: "No", errors: [{ field: "title", code: "missing" }] }, "No\ntitle: missing", ["title"]],
  [{ errors: { base: ["No"], title: ["bad"] } }, "No\ntitle: bad", ["title"]],
  [{ message: { disk_size: ["bad"] } }, "disk_size: bad", SIZE],
  [{ non_field_errors: ["No"], rules: [{}, { port: ["bad"] }] }, "No\nrules[1].port: bad", PORT],
  [{ title: "No", errors: { "$.DiskSize": ["bad"] } }, "No\nDiskSize: bad", SIZE],
  [{ pw: ["is too short", "zq-value"] }, "pw: is too short\npw: ***", ["pw"]],
  [{ errors: [{ field: "owner.title", message: "bad" }] }, "owner.title: bad", undefined],
  [{ name: "title", path: "/title", message: "bad" }, "bad", undefined],
])("%j names its member", async (body, detail, path) => {
  const error = await errorFor(body);
  expect([error.detail, error.path]).toEqual([detail, path]);
});

test("a request's only member is an envelope", async () => {
  expect((await errorFor({ errors: { "owner.title": "bad" } }, { owner: {} })).path).toEqual(["title"]);
});

test("through Terraform, the error points at the attribute's line", async () => {
  const api = await serve(json({ errors: [{ source: { pointer: "/data/attributes/diskSize" }, detail: "bad" }] }, 422));
  const config = `resource "acme_thing" "a" {\n  title = "a"\n  disk_size = 7\n}`;
  await using workspace = await Workspace.create({ provider: thingProvider(api, { schema }).module, config });
  const { message } = await failure(workspace.apply());
  expect(message).toContain("diskSize: bad");
  expect(message).toContain("disk_size = 7");
}, 60_000);

test("through Terraform, a write-only member is masked by its key though its value was never seen", async () => {
  const reply = { id: "1", label: "shown", rootPw: "zq-unseen", users: [{ hint: "zq-nested" }] };
  let status = 200;
  const api = await serve(() => json(reply, status));
  const { module } = thingProvider(api, {
    schema: {
      rootPw: t.string().optional().writeOnly(),
      admin: t.object({ hint: t.string().sensitive() }).optional(),
    },
    create: ({ client }) => client.post("/").then(({ id }) => ({ id })),
    read: ({ client }) => client.get("/").then(({ id }) => ({ id })),
  });
  await using workspace = await Workspace.create({ provider: module, config: `resource "acme_thing" "a" {}` });
  const { lines } = capture({ TF_LOG: "debug" });
  await workspace.apply();
  status = 418;
  const { message } = await failure(workspace.plan());
  expect(message).toContain('"rootPw":"***"');
  expect(lines.join()).toContain("shown");
  expect(message + lines.join()).not.toContain("zq-");
}, 60_000);

test.each([
  ["a response", (response) => response],
  ["its text", async (response) => new Error(`The 5" disk: ${await response.text()}`)],
])("without the client, the log is masked by key, and so is %s that is thrown", async (_, toThrown) => {
  const { lines } = capture();
  const api = await serve(json({ PW: "zq-unseen", title: "shown" }, 400));
  const create = async () => {
    throw await toThrown(await loggingFetch(api.url, { method: "POST", body: "user[pw]=zq-form" }));
  };
  const { message } = await failure(thingProvider(api, { schema, create }).thing.apply({}));
  expect(message).toContain("shown");
  expect(message + lines.join()).not.toContain("zq-");
});

test("outside a handler, the path is the API's", async () => {
  const api = await serve(json({ detail: [{ loc: ["body", "size"], msg: "bad" }] }, 422));
  expect((await failure(restClient({ baseUrl: api.url }).post("/"))).path).toEqual(["size"]);
});
