/** Documents as people save them, and broken ones. */
import { expect, test } from "bun:test";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../src/openapi/generate.ts";
import { Document } from "../../src/openapi/read/document.ts";
import { MAX_BYTES } from "../../src/openapi/read/parse.ts";
import { folders, utf16 } from "../kit/cli.ts";
import { array, crud, documentOf, id, object, op, ref, serve, string } from "./api.ts";

const folder = folders();

async function from(files, first = Object.keys(files)[0]) {
  const texts = Object.entries(files).map(([name, content]) => [
    name,
    typeof content === "object" && !ArrayBuffer.isView(content) ? JSON.stringify(content) : content,
  ]);
  const document = join(folder(Object.fromEntries(texts)), first);
  const generated = await generate(new Document(document), { document, name: "acme" });
  return {
    ...generated,
    names: generated.inferred.resources.map(({ name }) => name),
    report: generated.files.get("report.txt"),
  };
}

const Thing = object({ id, name: { ...string, description: "Größe ✓" }, parts: array(ref("Part")) }, ["name"]);
const Part = object({
  size: { type: "integer", minimum: 1, exclusiveMinimum: true },
  note: { ...string, nullable: true },
});
const plain = documentOf(
  crud("/things", ref("Thing")),
  { Thing, Part },
  { servers: [{ url: "https://api.acme.test/v1" }] },
);
const { files: expected } = await from({ "api.json": plain });
const yaml = Bun.YAML.stringify(plain, null, 2);

test.each([
  ["YAML", yaml],
  ["YAML with CRLF and a byte-order mark", `\ufeff---\n${yaml}\n`.replaceAll("\n", "\r\n")],
  ["JSON with a byte-order mark", `\ufeff${JSON.stringify(plain)}`],
  ["JSON with a trailing comma", JSON.stringify(plain).replace(/\}$/, ",}")],
  ["UTF-16", utf16(yaml)],
  ["UTF-16, big end first", Buffer.from(utf16(JSON.stringify(plain))).swap16()],
])("%s gives the same bytes, whatever the file is called", async (_, content) => {
  expect((await from({ "api.txt": content })).files).toEqual(expected);
});

test("so does OpenAPI 3.1", async () => {
  const part = object({ size: { type: "integer", exclusiveMinimum: 1 }, note: { anyOf: [string, { type: "null" }] } });
  const schemas = {
    Thing: { ...Thing, properties: { ...Thing.properties, parts: array({ $ref: "#part" }) } },
    Other: { $anchor: "part", ...part },
  };
  expect((await from({ "api.json": { ...plain, openapi: "3.1.0", components: { schemas } } })).files).toEqual(expected);
});

test("so does Swagger 2.0, in several files", async () => {
  const schema = { $ref: "../models/all%20things.yaml#/Thing" };
  const [parameters, responses] = [[{ $ref: "../api.json#/parameters/thing" }], { 200: { description: "", schema } }];
  const { files } = await from({
    "api.json": {
      swagger: "2.0",
      host: "api.acme.test",
      basePath: "/v1",
      schemes: ["http", "https"],
      parameters: { thing: { in: "body", name: "thing", schema: { $ref: "models/all things.yaml#/Thing" } } },
      paths: { "/things": { $ref: "paths/things.json#/all" }, "/things/{id}": { $ref: "paths/things.json#/one" } },
    },
    "paths/things.json": {
      all: { post: { parameters, responses } },
      one: { get: { responses }, patch: { parameters, responses }, delete: { responses: { 204: {} } } },
    },
    "models/all things.yaml": Bun.YAML.stringify({
      Thing: { ...Thing, properties: { ...Thing.properties, parts: array({ $ref: "part.json" }) } },
    }),
    "models/part.json": utf16(JSON.stringify(Part)),
  });
  expect(files).toEqual(expected);
});

test.each([
  ["openapi: 3.0.0\npaths:\n  /a: [1\n  /b: 2\n", /api\.txt:4:3 is not valid YAML/],
  ['{\n  "openapi": "3.0.0"\n  "paths": {}\n}', /api\.txt:3:\d+ is not valid JSON/],
  ["", 'has no "openapi" or "swagger" at its top'],
  ["<html></html>", 'has no "openapi" or "swagger" at its top'],
  ["swagger: '1.2'", "Convert it to Swagger 2.0"],
  ["openapi: 3.0.0\npaths: []", "#/paths must be an object"],
  [Buffer.from("openapi: 3.0.0 # \xe4\xf6", "latin1"), "Save it as UTF-8"],
  [
    `{"openapi": "3.0.0", "x": ${"[".repeat(300)}${"]".repeat(300)}}`,
    /api\.txt#\/x\/0\/0.* nests more than 200 levels/,
  ],
  [`openapi: 3.0.0\nx: ${"[".repeat(200_000)}`, "nests more than 200 levels"],
])("broken document %#", async (content, message) => {
  await expect(from({ "api.txt": content })).rejects.toThrow(message);
});

test("a file that is too large, missing or no file is refused unread", () => {
  const home = folder({ "huge.json": "{" });
  truncateSync(join(home, "huge.json"), MAX_BYTES + 1);
  expect(() => new Document(join(home, "huge.json"))).toThrow("the document is over 64 MB");
  expect(() => new Document(join(home, "none.json"))).toThrow("There is no file");
  expect(() => new Document(home)).toThrow("is not a file");
});

test("a reference that is broken or leads to the network costs one resource, and nothing is fetched", async () => {
  using api = serve({ "GET /thing.json": () => Thing });
  const inside = ($ref) => object({ id, name: string, inner: object({ deep: { $ref } }) });
  const paths = {
    ...crud("/things", ref("Thing")),
    ...crud("/remotes", inside(`${api.url}/thing.json`)),
    ...crud("/typos", inside("#/components/schemas/Thnig")),
    ...crud("/files", inside("none.yaml")),
    ...crud("/uploads", ref("Thing")),
    ...crud("/halves", ref("Thing")),
    "/loop": { $ref: "#/paths/~1loop" },
    "//elsewhere.test/things": { get: op() },
  };
  paths["/uploads"].post = op({ body: ref("Thing"), type: "multipart/form-data", reply: ref("Thing") });
  paths["/halves/{id}"].patch = "soon";
  const { names, report } = await from({ "api.json": documentOf(paths, { Thing, Part }) });
  expect([names, api.requests]).toEqual([["thing"], []]);
  expect(report).toContain("is not followed, since nothing is fetched");
  expect(report).toContain(
    '"#/components/schemas/Thnig" at api.json#/paths/~1typos/post/requestBody/content/application~1json/schema/properties/inner/properties/deep names nothing',
  );
  expect(report).toContain("There is no file none.yaml");
  expect(report).toContain("POST /uploads takes multipart/form-data");
  expect(report).toContain("PATCH /halves/{id} cannot be read");
  expect(report).toContain("leads back to itself:\n  /loop");
  expect(report).toContain("a path must start with one slash:\n  //elsewhere.test/things");
  expect(() => new Document(`${api.url}/thing.json`)).toThrow("Save the document");
});

test("schemas that all refer to each other, and aliases that multiply, stay small", async () => {
  const names = Array.from({ length: 30 }, (_, at) => `S${at}`);
  const web = object({ id, ...Object.fromEntries(names.map((name) => [name, ref(name)])) });
  const schemas = Object.fromEntries(names.map((name) => [name, structuredClone(web)]));
  const tangled = await from({ "api.json": documentOf(crud("/things", ref("S0")), schemas) });
  expect(tangled.files.get("resources/thing.ts").length).toBeLessThan(200_000);
  expect(tangled.report).toContain("too deep or too large");

  const levels = Array.from({ length: 30 }, (_, at) => `x-${at + 1}: &a${at + 1} [*a${at}, *a${at}, *a${at}]`);
  const schema = object(
    { id, data: { example: "BOMB", default: "BOMB", enum: "BOMB", type: "BOMB", description: "BOMB" } },
    ["data"],
  );
  const rest = Bun.YAML.stringify(
    structuredClone(JSON.parse(JSON.stringify(documentOf(crud("/things", schema))))),
    null,
    2,
  );
  await expect(
    from({ "api.yaml": ["x-0: &a0 [1]", ...levels, rest.replaceAll("BOMB", "*a30")].join("\n") }),
  ).rejects.toThrow("alias");
});
