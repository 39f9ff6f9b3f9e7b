/** Whatever a document says stays text in TypeScript, HCL and Markdown. */
import { expect, test } from "bun:test";
import { readText } from "../../release/text.ts";
import { Examples } from "../../src/docs/examples.ts";
import { pagesOf } from "../../src/docs/pages.ts";
import { loadEntries } from "../../src/mux/mux.ts";
import { crud, documentOf, id, missing, object, projects, serve, string } from "./api.ts";
import { exampleErrors, typeErrors } from "./project.ts";

const { base, generated, terraform } = projects();

const TEXT = "\"); throw 1; */ `${x}` $${y} %{ if z } \\ <img src=x> \u001b[2J \u2028 \u202e '\n```\n# end";

const schema = object(
  {
    id,
    name: { ...string, description: TEXT, example: TEXT },
    [TEXT]: { type: "string", enum: [TEXT], default: TEXT },
    ["__proto__"]: string,
    for: object({ for: string, null: string }, ["for", "null"]),
    名前: string,
    slash: { ...string, pattern: "^a/\n\\/[/]$|x", example: "x" },
    posix: { ...string, pattern: "^[[:alpha:]]+$" },
    tags: { type: "object", additionalProperties: string, example: { [TEXT]: TEXT } },
  },
  ["name", "for", "slash", "posix", "tags"],
);
const names = [
  "/things",
  "/classes",
  "/providers",
  "/2fa-devices",
  "/load_tests",
  "/con",
  "/states",
  "/thing_lookups",
  "/データ",
  `/${TEXT.replace(/[{}/#]/g, "")}s`,
];
const paths = Object.assign({}, ...names.map((name) => crud(name, schema)));
const securitySchemes = { [TEXT]: { type: "apiKey", in: "header", name: "x-`key'" }, other: { type: TEXT } };
const project = await generated(
  documentOf(paths, {}, { info: { title: TEXT }, servers: [{ url: TEXT }], components: { securitySchemes } }),
);

test("the code type-checks, and Terraform takes the examples", async () => {
  expect(project.inferred.resources).toHaveLength(names.length);
  expect(await typeErrors(base)).toBe("");
  expect(await exampleErrors(project)).toEqual([]);
});

test("an example's text reaches the API as it is", async () => {
  let stored = null;
  const store = ({ body }) => {
    stored = { ...body, id: "1" };
    return stored;
  };
  using api = serve({ "POST /things": store, "GET /things/1": () => stored ?? missing() });
  const tf = await terraform(await generated(documentOf(crud("/things", schema))), api);
  await tf.apply(project.companions.get("examples/resources/acme_thing/resource.tf"));
  expect(stored).toMatchObject({ name: TEXT, [TEXT]: TEXT, tags: { [TEXT]: TEXT } });
});

test("pages have no markup of the document's, and the report no control character", async () => {
  const router = await loadEntries([{ name: "index", load: async () => ({ default: await project.load() }) }]);
  const pages = await pagesOf(router, new Examples(`${project.folder}/examples`, readText));
  const html = pages.map(({ body }) => Bun.markdown.html(body)).join("");
  expect(html).toContain("&lt;img src=x&gt;");
  expect(html).not.toMatch(/<img|<h1>end/);
  expect(project.report).not.toMatch(/[^\P{Cc}\n]|[\u2028\u202e]/u);
});
