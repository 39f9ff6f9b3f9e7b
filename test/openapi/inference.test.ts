/** What is inferred, case by case. */
import { expect, test } from "bun:test";
import { join } from "node:path";
import { singular } from "../../src/openapi/attributes/words.ts";
import { infer } from "../../src/openapi/infer/provider.ts";
import { readApi } from "../../src/openapi/read/api.ts";
import { Document } from "../../src/openapi/read/document.ts";
import { checkSettings } from "../../src/openapi/settings.ts";
import { schemaCode } from "../../src/openapi/write/schema.ts";
import { folders } from "../kit/cli.ts";
import { array, boolean, crud, documentOf, id, integer, object, op, query, ref, string } from "./api.ts";

const folder = folders();

function inferred(paths, settings = {}, schemas = {}) {
  const document = join(folder({ "api.json": JSON.stringify(documentOf(paths, schemas)) }), "api.json");
  return infer(readApi(new Document(document)), checkSettings({ document, name: "acme", ...settings }));
}

const namesOf = ({ resources }) => resources.map(({ name }) => name);
const thing = object({ id, name: string });
const OPEN = ".optional().computed().nullable()";

test.each([
  ["a", string, `t.string()${OPEN}`],
  ["a", { ...string, readOnly: true }, "t.string().computed().nullable()"],
  [
    "a",
    { ...string, description: "Output only. Whatever." },
    't.string().computed().nullable().describe("Output only. Whatever.")',
  ],
  ["a", { ...string, writeOnly: true }, "t.string().optional().unreadable()"],
  ["a", { ...string, nullable: true }, `t.string()${OPEN}.resetWhenUnset()`],
  ["a", { ...string, format: "password" }, "t.string().optional().unreadable().sensitive()"],
  ["a", { ...string, format: "date-time" }, `t.timestamp()${OPEN}`],
  ["a", { ...string, deprecated: true }, `t.string()${OPEN}.deprecated("The API has deprecated this.")`],
  ["a", { ...string, enum: ["x", "y", null], default: "x" }, 't.enum(["x", "y"]).default("x")'],
  ["a", { ...string, enum: ["x"], default: "z" }, `t.enum(["x"])${OPEN}`],
  ["a", { oneOf: [{ const: "x" }, { const: "y" }] }, `t.enum(["x", "y"])${OPEN}`],
  [
    "a",
    { ...string, maxLength: 9, pattern: "^[a-z]+$" },
    `t.string().check(rules.length({ max: 9 })).check(rules.pattern(/^[a-z]+$/))${OPEN}`,
  ],
  ["a", { ...string, pattern: "\\Ax\\z" }, `t.string()${OPEN}`],
  ["a", { ...string, pattern: "(" }, `t.string()${OPEN}`],
  [
    "a",
    { ...integer, format: "int64", minimum: 0, maximum: 2 ** 63 },
    `t.bigint().check(rules.range({ min: 0 }))${OPEN}`,
  ],
  ["a", { ...integer, enum: [1, 2] }, `t.int().check(rules.oneOf([1, 2]))${OPEN}`],
  [
    "a",
    { type: "number", exclusiveMinimum: 0 },
    `t.number().check((value) => value <= 0 && "Must be above 0.")${OPEN}`,
  ],
  ["a", { ...array(string), uniqueItems: true, minItems: 1 }, `t.set(t.string()).check(rules.size({ min: 1 }))${OPEN}`],
  ["a", { additionalProperties: integer }, `t.map(t.int())${OPEN}`],
  ["a", { anyOf: [string, integer] }, `t.dynamic()${OPEN}`],
  ["a", object({ b: {} }, ["b"]), `t.object({b: t.json().parsed()})${OPEN}`],
  ["a", { allOf: [object({ b: string }), { required: ["b"] }] }, `t.object({b: t.string()})${OPEN}`],
  [
    "a",
    { anyOf: [object({ b: string }, ["b"]), object({ b: string, c: string }, ["b", "c"])] },
    `t.object({b: t.string(),c: t.string()${OPEN}})${OPEN}`,
  ],
  [
    "a",
    { oneOf: ["x", "y"].map((kind) => object({ kind: { enum: [kind] } })) },
    `t.union({x: t.object({}),y: t.object({})}).flat("kind")${OPEN}`,
  ],
  ["clientSecret", string, `t.string()${OPEN}.stable().sensitive()`],
  ["token_url", string, `t.string()${OPEN}`],
  ["has_password", boolean, `t.bool()${OPEN}`],
  ["key", string, `t.string()${OPEN}`],
  [
    "uri",
    { ...string, readOnly: true, example: "postgres://user:word@db/x" },
    "t.string().computed().nullable().stable().sensitive()",
  ],
  ["provider", string, `t.string()${OPEN}.named("thing_provider")`],
])("the member %s %j", (key, schema, code) => {
  const [{ fields }] = inferred(crud("/things", object({ id, [key]: schema }))).resources;
  const written = schemaCode(fields.filter((field) => field.key === key));
  expect(written.replaceAll("\n", "").replaceAll(",}", "}")).toBe(`{${key}: ${code}}`);
});

test("a parent with a discriminator's mapping is a union of its children, and a child is itself", () => {
  const mapping = { cat: "#/components/schemas/Cat", dog: "Dog", gone: "Gone" };
  const child = (key) => ({ allOf: [ref("Pet"), object({ [key]: string })] });
  const schemas = {
    Pet: { ...object({ type: string }), discriminator: { propertyName: "type", mapping } },
    Cat: child("purr"),
    Dog: child("bark"),
  };
  const [{ fields }] = inferred(
    crud("/things", object({ id, pet: ref("Pet"), cat: ref("Cat") })),
    {},
    schemas,
  ).resources;
  expect(fields.slice(1).map(({ type }) => [type.kind, ...type.fields.map(({ key }) => key)])).toEqual([
    ["union", "cat", "dog"],
    ["object", "type", "purr"],
  ]);
});

test.each([
  ["policies", "policy"],
  ["IPAddresses", "ip_address"],
  ["api-keys", "api_key"],
  ["apis", "api"],
  ["statuses", "status"],
  ["metadata", "metadata"],
  ["dns", "dns"],
  ["databases", "database"],
])("one of %s is a %s", (plural, one) => expect(singular(plural)).toBe(one));

test("of two with one noun, the shorter path keeps it, in any order", () => {
  const paths = [crud("/v1/teams/{id}/hooks", thing), crud("/v1/hooks", thing), crud("/v1/repos/{id}/hooks", thing)];
  for (const order of [paths, paths.toReversed()]) {
    const { resources } = inferred(Object.assign({}, ...order));
    expect(resources.map(({ name, keys }) => [name, ...keys])).toEqual([
      ["hook", "id"],
      ["repo_hook", "repo_id", "id"],
      ["team_hook", "team_id", "id"],
    ]);
  }
});

test.each([
  [[query("page", integer)], { total_count: integer }, { page: { param: "page" }, total: "total_count" }],
  [[query("page", { ...integer, default: 0 })], {}, { page: { param: "page", start: 0 } }],
  [[query("offset", integer)], {}, { offset: { param: "offset" } }],
  [[query("pageToken", string)], { nextPageToken: string }, { cursor: { param: "pageToken", from: "nextPageToken" } }],
  [
    [query("starting_after", string)],
    { has_more: boolean },
    { cursor: { param: "starting_after", from: "data.-1.id" }, hasMore: "has_more" },
  ],
  [[query("page", integer)], { links: object({ next: string }) }, { next: "links.next" }],
  [[], { "@odata.nextLink": string }, { next: "@odata.nextLink" }],
])("paging %#", (parameters, more, paging) => {
  const paths = crud("/things", thing);
  paths["/things"].get = op({ reply: object({ data: array(thing), ...more }), parameters });
  expect(inferred(paths).resources[0].list).toMatchObject({ envelope: ["data"], paging });
});

test.each([
  [
    "a create that does not name its object",
    { "/things": { post: op({ body: thing }) }, "/things/{id}": { get: op({ reply: thing }), delete: op() } },
    "does not say which id",
  ],
  [
    "a search of a list whose pages cannot be followed",
    {
      "/things": {
        post: op({ body: thing, reply: thing }),
        get: op({ reply: array(thing), parameters: [query("limit", integer)] }),
      },
      "/things/{id}": { delete: op() },
    },
    "the paging of its list is not understood",
  ],
  [
    "an update that only looks like a create",
    {
      "/things/{id}": { get: op({ reply: thing }), put: op({ body: thing, summary: "Update a thing" }), delete: op() },
    },
    "nothing creates the object",
  ],
])("%s could lose an object, and gives no resource", (_, paths, reason) => {
  const { resources, leftOut } = inferred(paths);
  expect(resources).toEqual([]);
  expect([...leftOut.values()].join()).toContain(reason);
});

const odd = {
  ...crud("/things", thing),
  ...crud("/admin/users", thing),
  "/makeTool": { post: op({ body: thing, reply: object({ code: string, name: string }), operationId: "makeTool" }) },
  "/tool/{x}/show": { get: op({ reply: object({ code: string, name: string }) }) },
  "/tool/{x}/drop": { post: op() },
};

test("settings include, exclude, rename and spell out", () => {
  expect(namesOf(inferred(odd))).toEqual(["thing", "user"]);
  expect(namesOf(inferred(odd, { include: ["th*"] }))).toEqual(["thing"]);
  expect(inferred(odd, { exclude: ["/admin/*"] }).leftOut.get("POST /admin/users")).toBe("the settings exclude it");
  expect(namesOf(inferred(odd, { rename: { user: "admin" } }))).toEqual(["admin", "thing"]);
  const tool = { create: "makeTool", read: "get /tool/{x}/show", delete: "POST /tool/{x}/drop", id: "code" };
  const [found] = inferred(odd, { include: ["tool"], resources: { tool } }).resources;
  expect(found).toMatchObject({
    keys: ["code"],
    idSource: { from: "reply" },
    read: { path: "/tool/{code}/show" },
    delete: { path: "/tool/{code}/drop" },
  });
});

test.each([
  [{ exclud: [] }, 'openapi.exclud" in package.json is not a setting'],
  [{ include: "thing" }, "must be a list"],
  [{ exclude: ["acme_thing"] }, "matches nothing"],
  [{ rename: { thing: "user" } }, "gives two things the name user"],
  [{ rename: { thing: "A-B" } }, "Use lower-case letters"],
  [{ rename: { none: "a" } }, "names nothing that was inferred"],
  [{ resources: { tool: { create: "nope" } } }, "which the document lacks"],
  [{ resources: { tool: { create: "makeTool" } } }, "cannot be used: nothing reads"],
  [{ resources: { thing: { id: "nope" } } }, 'no member "nope"'],
])("the settings %j are refused", (settings, message) => {
  expect(() => inferred(odd, settings)).toThrow(message);
});
