import { expect, test } from "bun:test";
import { rules, t } from "terrabun";
import { has } from "../support/cli.ts";
import { openEcho } from "./echo.ts";

const maybe = t.string().optional();
const item = t.object({ b: maybe });
const loose = t.object({ b: t.dynamic().optional() });
const nest = (depth, wrap, innermost) => Array.from({ length: depth }).reduce(wrap, innermost);
const chain = nest(99, (b) => ({ b }), 1);
const brackets = (depth) => nest(depth, (inner) => `[${inner}]`, "1");

/** The attribute `a`, the body of a resource that has it, what `read` must be given, and what `create` returns. */
const ON_BOTH = {
  empty_object: [t.object({}), "a = {}", {}],
  empty_objects: [t.list(t.object({})), "a = [{}, {}]", [{}, {}]],
  empty_block: [t.object({}).block(), "a {}", {}],
  empty_tuple: [t.tuple([]), "a = []", []],
  group: [t.object({ b: t.int().default(1), c: t.set(item).block() }).block("group"), "", { b: 1, c: [] }],
  labelled_blocks: [
    t
      .map(item)
      .block()
      .check(rules.size({ min: 1 })),
    'a "k" {}',
    { k: { b: null } },
  ],
  limited_blocks: [
    t
      .set(item)
      .block()
      .check(rules.size({ min: 1, max: 1 })),
    "a {}",
    [{ b: null }],
  ],
  union_of_blocks: [
    t.union({ c: item.block(), d: t.list(item).block() }).block(),
    "a {\nd {}\n}",
    { d: [{ b: null }] },
  ],
  dynamic_blocks: [t.list(loose).block(), 'a { b = 1 }\na { b = ["x"] }\na {}', [{ b: 1 }, { b: ["x"] }, { b: null }]],
  dynamic_labelled: [t.map(loose).block(), 'a "type" { b = 1 }\na "value" {}', { type: { b: 1 }, value: { b: null } }],
  dynamic_twice: [
    t.list(t.object({ c: t.list(loose).block() })).block(),
    "a {\nc { b = 1 }\n}\na {}",
    [{ c: [{ b: 1 }] }, { c: [] }],
  ],
  dynamic_none: [t.list(loose).block(), "", []],
  dynamic_elements: [t.list(t.dynamic()), 'a = [1, "x"]', ["1", "x"]],
  dynamic_members: [t.map(loose), "a = { k = { b = 1 } }", { k: { b: 1 } }],
  optional_in_type: [
    t.list(t.list(t.object({ b: t.int().default(1), c: maybe }))),
    "a = [[{}]]",
    [[{ b: 1, c: null }]],
  ],
  optional_in_tuple: [t.tuple([item]), "a = [{}]", [{ b: null }]],
  prototype_names: [
    t.object({ constructor: maybe, ["__proto__"]: maybe }),
    'a = { __proto__ = "x" }',
    { constructor: null, ["__proto__"]: "x" },
  ],
  byte_order_mark: [t.map(t.string()), 'a = { "\\ufeffk" = "\\ufeffv" }', { "\ufeffk": "\ufeffv" }],
  write_only_parent: [t.list(t.object({ b: t.string(), c: item })).writeOnly(), 'a = [{ b = "x", c = {} }]', undefined],
  write_only_dynamic: [t.dynamic().writeOnly(), "a = [1]", undefined],
  write_only_in_block: [t.list(t.object({ b: t.string().writeOnly() })).block(), 'a { b = "x" }', [{}]],
  computed_parent: [t.set(t.object({ b: t.string(), c: maybe })).computed(), "", [{ b: "x", c: null }], [{ b: "x" }]],
  computed_union: [t.union({ b: t.int(), c: t.bool() }).computed(), "", { c: false }, { c: false }],
  calculated: [t.list(t.number()), "a = [pow(2, 0.5), pow(2, -30), pow(2, 62)]", [Math.SQRT2, 2 ** -30, 2 ** 62]],
  rounded: [
    t.list(t.number()),
    'a = [for n in [pow(10, 30), 123456789 / 1073741824] : tonumber(format("%.15g", n))]',
    [1e30, 0.11497809458524],
  ],
  computed_left_out: [t.string().computed().nullable(), "", null],
  deepest_objects: [nest(99, (b) => t.object({ b }), t.int()), `a = ${JSON.stringify(chain)}`, chain],
  deepest: [nest(99, t.list, t.int()), `a = ${brackets(99)}`, JSON.parse(brackets(99))],
  deepest_dynamic: [t.list(loose).block(), `a { b = ${brackets(100)} }`, [{ b: JSON.parse(brackets(100)) }]],
};

const ON_6 = {
  write_only_member: [
    t.map(t.object({ b: t.string().writeOnly(), c: t.int() })),
    'a = { k = { b = "x", c = 1 } }',
    { k: { c: 1 } },
  ],
  defaulted_parent: [t.object({ b: t.int().default(1) }).default({}), "", { b: 1 }],
};

test.each([5, 6])("unusual schemas load, apply and leave nothing to do, over protocol %d", async (protocol) => {
  const cases = Object.entries(protocol === 5 ? ON_BOTH : { ...ON_BOTH, ...ON_6 }).filter(
    ([name]) => has("write-only attributes") || !name.includes("write_only"),
  );
  const seen = {};
  const resources = cases.map(([name, [a, , , made]]) => {
    const read = ({ state }) => Object.assign(seen, { [name]: state })[name];
    return [name, { schema: { a }, create: ({ plan }) => (made ? { a: made } : plan), read }];
  });
  const config = cases.map(([name, [, body]]) => `resource "echo_${name}" "it" {\n${body}\n}\n`).join("");
  await using workspace = await openEcho(
    { ...Object.fromEntries(resources), nothing: { schema: {} } },
    `${config}resource "echo_nothing" "it" {}`,
    protocol,
  );
  await workspace.apply();
  expect((await workspace.plan()).actions).toEqual({});
  expect(seen).toEqual(Object.fromEntries(cases.map(([name, [, , a]]) => [name, { a }])));
});

test.each([
  [5, false],
  [6, true],
])("over protocol %d, a sensitive member is hidden; its sibling is shown: %p", async (protocol, shown) => {
  const login = t.object({ user: t.string(), password: t.string().sensitive() });
  const schema = { nested: login, plain: t.tuple([login]), block: t.object({ key: t.string() }).sensitive().block() };
  const config = `resource "echo_a" "it" {
    nested = { user = "admin", password = "hunter2" }
    plain  = [{ user = "other", password = "hunter2" }]
    block { key = "hunter2" }
  }`;
  await using workspace = await openEcho({ a: { schema } }, config, protocol);
  const { stdout } = await workspace.run("plan");
  expect(stdout).toContain("1 to add");
  expect(stdout).not.toContain("hunter2");
  expect(stdout.includes("admin")).toBe(shown);
});
