import { expect, test } from "bun:test";
import { defineProvider, rules, t } from "../index.ts";
import { loadEntries } from "../mux/mux.ts";
import { Examples } from "./examples.ts";
import { pagesOf } from "./pages.ts";

const handlers = { create() {}, read() {}, update() {}, delete() {} };

async function render(define, settings = {}) {
  const acme = defineProvider({ address: "acme/acme", ...settings });
  const router = await loadEntries([{ name: "index.ts", load: async () => ({ default: acme.module(define(acme)) }) }]);
  const pages = await pagesOf(router, new Examples("no such folder", undefined));
  return Object.fromEntries(pages.map(({ path, body }) => [path, body]));
}

const resourcePage = async (schema, more = {}) =>
  (await render((acme) => [acme.resource({ name: "thing", schema, ...handlers, ...more })]))["resources/thing.md"];

test("every kind has a page where the registry looks for it", async () => {
  const schema = { id: t.string() };
  const pages = await render((acme) => [
    acme.resource({ name: "a", schema, ...handlers, identity: ["id"], list: { schema: { zone: t.int() }, find() {} } }),
    acme.dataSource({ name: "a", schema, read() {} }),
    acme.ephemeral({ name: "b", schema, open() {} }),
    acme.action({ name: "c", schema, invoke() {} }),
    acme.function({ name: "acme_d", returns: t.bool(), call() {} }),
    acme.stateStore({ name: "e", schema, read() {}, write() {}, list() {}, delete() {} }),
  ]);
  expect(Object.fromEntries(Object.entries(pages).map(([path, body]) => [path, body.split("\n")[0]]))).toEqual({
    "index.md": "# acme Provider",
    "resources/a.md": "# acme_a (Resource)",
    "list-resources/a.md": "# acme_a (List Resource)",
    "data-sources/a.md": "# acme_a (Data Source)",
    "ephemeral-resources/b.md": "# acme_b (Ephemeral Resource)",
    "actions/c.md": "# acme_c (Action)",
    "functions/acme_d.md": "# acme_d (Function)",
    "state-stores/e.md": "# acme_e (State Store)",
  });
  expect(pages["list-resources/a.md"]).toContain("- `zone` (Integer)");
});

const disk = t.object({ gb: t.int(), label: t.string().optional() });

test.each([
  ["Required", t.string().describe("A name").requiresReplace(), "(String) A name. Changing it replaces the resource."],
  ["Required", t.int().requiresReplace((a, b) => b < a), "(Integer) Some changes to it replace the resource."],
  ["Optional", t.enum(["s", "l"]).default("s"), '(String) Must be one of `"s"`, `"l"`. Defaults to `"s"`.'],
  ["Optional", t.bool().default(false), "(Boolean) Defaults to `false`."],
  ["Optional", t.bigint().default(2n ** 64n), "(Integer) Defaults to `18446744073709551616`."],
  ["Optional", t.list(disk).default([{ gb: 1 }]), "(List of Object) Defaults to `[{ gb = 1 }]`. See"],
  [
    "Optional",
    t.map(t.int()).default({ "a b": 1, for: 2 }),
    '(Map of Integer) Defaults to `{ "a b" = 1, "for" = 2 }`.',
  ],
  ["Optional", t.string().default('${a}\n"\b'), '(String) Defaults to `"$${a}\\n\\"\\u0008"`.'],
  ["Optional", t.json().optional().computed(), "(JSON String) If unset, the provider chooses the value."],
  ["Optional", t.string().optional().deprecated("Use `x`."), "(String) **Deprecated.** Use `x`."],
  ["Required", t.string().writeOnly(), "(String, Write-only) Never stored in a plan or in state"],
  ["Required", t.set(t.int().check(rules.range({ min: 1 }))), "(Set of Integer) For each element: Must be at least 1."],
  ["Required", t.union({ a: t.int(), b: t.int() }), "(Object) Set exactly one of its members."],
  ["Optional", t.list(disk).block(), "(Block List) See"],
  [
    "Required",
    t
      .list(disk)
      .block()
      .check(rules.size({ min: 1 })),
    "(Block List) Must have at least 1 element.",
  ],
  ["Required", disk.block("group"), "(Block) See"],
  ["Read-Only", t.string().computed().nullable().sensitive(), "(String, Sensitive) May be null."],
])("an attribute is listed as %s %#", async (presence, it, text) => {
  expect(await resourcePage({ it })).toContain(`### ${presence}\n\n- \`it\` ${text}`);
});

test("a secret default is on no page, however it is held", async () => {
  const secret = t.string().sensitive();
  const schema = {
    own: secret.default("hunter2"),
    element: t.list(secret).default(["hunter2"]),
    member: t.object({ secret }).default({ secret: "hunter2" }),
    inherited: t.object({ inner: t.string().default("hunter2") }).sensitive(),
  };
  const pages = await render(
    (acme) => [
      acme.resource({ name: "a", schema: { ...schema, once: t.string().writeOnly().default("hunter2") }, ...handlers }),
    ],
    { schema },
  );
  expect(JSON.stringify(pages)).not.toContain("hunter2");
  expect(pages["resources/a.md"].match(/Defaults to a built-in value/g)).toHaveLength(5);
});

test("the provider's page gives environment variables and module metadata", async () => {
  const schema = { a: t.string().env("A"), b: t.string().env("B").optional(), c: t.int().env("C").default(3) };
  const { "index.md": page } = await render(() => [], { schema, meta: { module_name: t.string() } });
  expect(page).toContain("- `a` (String) Required unless the `A` environment variable is set.");
  expect(page).toContain("- `b` (String) Defaults to the `B` environment variable.");
  expect(page).toContain("- `c` (Integer) Defaults to the `C` environment variable, then to `3`.");
  expect(page).toMatch(/## Module Metadata.*- `module_name` \(String\)/s);
});

test("each link to nested members has one target", async () => {
  const page = await resourcePage({ a: t.map(t.list(t.object({ disk }))), b: t.tuple([t.int(), disk]), a__disk: disk });
  const links = Array.from(page.matchAll(/\]\(#(.*?)\)/g), ([, id]) => id);
  expect(new Set(links).size).toBe(5);
  expect(Array.from(page.matchAll(/<a id="(.*?)">/g), ([, id]) => id).sort()).toEqual(links.sort());
  expect(page).toContain("### Members of `a.disk`\n\nRequired:\n\n- `gb` (Integer)\n\nOptional:\n\n- `label` (String)");
});

test("a resource's page says how to import it, how long it may take, and whether it can be updated", async () => {
  const schema = { name: t.string(), port: t.int() };
  const more = { import: "name", identity: ["name", "port"], moveFrom: { old_thing() {} }, timeouts: { create: "9m" } };
  const page = await resourcePage(schema, { ...more, update: undefined, deprecated: "Gone soon." });
  expect(page).toContain("terraform import acme_thing.example '<name>'");
  expect(page).toContain('identity = {\n    name = "<name>"\n    port = 1\n  }');
  expect(page).toContain("a `moved` block can bring an object here from `old_thing`");
  expect(page).toMatch(/- `create` \(String\).*`9m`/);
  expect(page).toContain("any change replaces it");
  expect(page).toContain("~> **Deprecated.** Gone soon.");
  expect(await resourcePage(schema)).not.toMatch(/Import|replaces|Deprecated/);
});

test("a function's page has its signature, and its arguments in order", async () => {
  const pages = await render((acme) => [
    acme.function({
      name: "pick",
      parameters: { z: t.map(t.dynamic()), a: t.int().nullable() },
      variadic: { keys: t.string().describe("A key.") },
      returns: t.list(disk),
      call() {},
    }),
  ]);
  const page = pages["functions/pick.md"];
  expect(page).toContain("provider::acme::pick(z map(any), a number, keys... string) list(object)");
  expect(page).toContain("- `z` (Map of Any Type)\n- `a` (Integer) May be null.\n- `keys...` (String) A key.");
  expect(page).toMatch(/## Result\n\n\(List of Object\).*- `gb` \(Integer\)/s);
});

test("text stays text, and a description stays inside its own item", async () => {
  const page = await resourcePage({
    a: t.enum(["`<b>`"]).optional().deprecated("<script> *x* [y](z) &amp;\n# no `<i>`"),
    b: t.string().optional().describe("One.\r\n\r\n```\r\nleft open"),
    c: t.string().default("x").describe("- first\n- second"),
  });
  const html = Bun.markdown.html(page);
  expect(html).toContain("<code>&quot;`&lt;b&gt;`&quot;</code>");
  expect(html).toContain("&lt;script&gt; *x* [y](z) &amp;amp; # no <code>&lt;i&gt;</code>");
  expect(html).toContain(
    "<p><code>c</code> (String)</p>\n<ul>\n<li>first</li>\n<li>second</li>\n</ul>\n<p>Defaults to",
  );
});

const textOf = (html) =>
  html
    .replace(/<[^>]*>/g, "")
    .replace(/&(lt|gt|quot|amp);/g, (_, name) => ({ lt: "<", gt: ">", quot: '"', amp: "&" })[name]);

/** A page for each place where an author's text can stand. */
const pagesWith = async (text) => ({
  description: await resourcePage({ last: t.int() }, { description: text }),
  attribute: await resourcePage({ a: t.string().default("<x>").describe(text), last: t.int() }),
  element: await resourcePage({ a: t.list(t.enum(["<x>"]).describe(text)), last: t.int() }),
  rule: await resourcePage({ a: t.string().default("<x>").check(rules.pattern(/x/, text)), last: t.int() }),
});

test.each([
  ["Written as <project>/<name>.", "Written as <project>/<name>."],
  ["Already \\<escaped>, and \\\\<not>", "Already <escaped>, and \\<not>"],
  ["`<kept>` and\n\n```\n<kept>\n```", "<kept> and\n<kept>"],
  ["At https://example.com/<project>/x.", "At https://example.com/<project>/x."],
  ["<!-- open\n\n<script>alert(1)</script>", "<!-- open\n<script>alert(1)</script>"],
  ["A lone ` and <b>", "A lone ` and <b>"],
  ["[deprecated]: true", "[deprecated]: true"],
  ["[x](javascript:alert(1))", "[x](javascript:alert(1))"],
  ["Left open:\n~~~~\n<b>", "<b>"],
  ["`a\n<!-- b`", "<!-- b"],
  ["Title\n---\n<b>", "Title\n<b>"],
])("%j stays text wherever it stands", async (text, shown) => {
  for (const page of Object.values(await pagesWith(text))) {
    const html = Bun.markdown.html(page);
    expect(textOf(html)).toContain(shown);
    expect(html).not.toMatch(/<(x|b|a|script|project|!--)[ >]/);
    expect(html).toContain("<code>last</code> (Integer)");
  }
});

test.each([
  ["\n      First,\n      line.\n\n      - a\n        - b\n    "],
  ["First,\r\n      line.\r\n\r\n      - a\r\n        - b"],
  ["\n\t\tFirst,\n\t\tline.\n\n\t\t- a\n\t\t\t- b\n\t"],
])("%j loses the indentation of its source, and keeps its own", async (text) => {
  for (const page of Object.values(await pagesWith(text))) {
    expect(Bun.markdown.html(page)).toMatch(/First,\nline.<\/p>\n<ul>\n<li>a\s*<ul>\n<li>b/);
  }
});

test("Markdown keeps its meaning", async () => {
  const markdown = [
    "- a\n  - b",
    "**c** < [d](https://example.com/?a=1&b) [e](../e.md#f) [g][1] <https://example.com/h>",
    "    <code>",
    "[1]: https://example.com/g",
  ].join("\n\n");
  expect(await resourcePage({}, { description: markdown })).toContain(markdown);
});
