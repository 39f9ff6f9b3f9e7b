import { expect } from "bun:test";
import { isKnown, t } from "terrabun";
import { scenarios } from "./scenario.ts";

const HUGE = 9223372036854775807n;
const DATA = `{ tuple = [1, "a"], list = tolist(["a"]), set = toset(["b", "a"]), map = tomap({ a = 1 }), none = null, third = 1/3 }`;
const dynamicSteps = [
  { hcl: `v = ${DATA}`, check: ({ given }) => expect(given.plan.v).toMatchObject({ tuple: [1, "a"], none: null }) },
  { hcl: `v = tolist([tomap({ a = 1 })])`, action: "update" },
];
const checked: unknown[] = [];
const record = (value: unknown): void => void checked.push(value);

scenarios({
  "the largest 64-bit integer stays exact, three lists deep": {
    schema: { v: t.list(t.list(t.list(t.bigint()))) },
    steps: [
      { hcl: `v = [[[${HUGE}]]]`, check: ({ given }) => expect(given.plan.v).toEqual([[[HUGE]]]) },
      {
        hcl: `v = [[[${HUGE - 1n}]]]`,
        action: "update",
        check: ({ given, state }) => expect([given.state.v, state.v]).toEqual([[[[HUGE]]], [[[HUGE - 1n]]]]),
      },
    ],
  },
  "numbers that no double holds come back untouched": {
    schema: { v: t.list(t.number()), set: t.set(t.number()), exact: t.decimal() },
    steps: [
      {
        hcl: "v = [1/3, 0.1, 1e30]\nset = [1/3, 0.1, 1e30]\nexact = 19.990",
        check: ({ given }) => expect(given.plan).toMatchObject({ v: [1 / 3, 0.1, 1e30], exact: "19.99" }),
      },
    ],
  },
  "unknowns with refinements plan as unknown, and create gets their values": {
    schema: { name: t.string(), size: t.int() },
    steps: [
      {
        hcl: 'name = "x-${later("abc")}"\nsize = length(later("abc"))',
        check({ change, given }) {
          expect(change.afterUnknown).toEqual({ id: true, name: true, size: true });
          expect(given.plan).toEqual({ name: "x-abc", size: 3 });
        },
      },
    ],
  },
  "rules wait for a whole list, object or dynamic block to be known": {
    schema: {
      list: t.list(t.string()).check(record),
      object: t.object({ a: t.int() }).check(record),
      rule: t
        .list(t.object({ port: t.int(), on: t.bool().default(true) }))
        .block()
        .check(record),
    },
    steps: [
      {
        hcl: `list = later(["a"])\nobject = later({ a = 1 })\ndynamic "rule" {\nfor_each = later([80])\ncontent { port = rule.value }\n}`,
        check({ change }) {
          expect(change.afterUnknown).toEqual({ id: true, list: true, object: true, rule: true });
          expect(checked.every(isKnown)).toBe(true);
          expect(new Set(checked.map((value) => JSON.stringify(value)))).toEqual(
            new Set(['["a"]', '{"a":1}', '[{"on":true,"port":80}]']),
          );
        },
      },
    ],
  },
  "an optional member that is left out is null": {
    schema: {
      object: t.object({ a: t.string().optional(), n: t.int().optional() }),
      block: t.object({ a: t.string().optional(), n: t.int().optional() }).block(),
    },
    steps: [
      {
        hcl: "object = {}\nblock {}",
        check: ({ given }) => expect(given.plan).toEqual({ object: { a: null, n: null }, block: { a: null, n: null } }),
      },
    ],
  },
  "a dynamic value that is returned untouched keeps its type": { schema: { v: t.dynamic() }, steps: dynamicSteps },
  "a dynamic value that goes through JSON keeps its type": {
    schema: { v: t.dynamic() },
    api: (plan) => JSON.parse(JSON.stringify(plan, (_, value) => value ?? undefined)),
    steps: dynamicSteps,
  },
  "dynamic values in lists and maps of blocks may differ in type": {
    schema: {
      item: t.list(t.object({ v: t.dynamic().optional(), serial: t.string().computed() })).block(),
      named: t.map(t.object({ v: t.dynamic() })).block(),
    },
    api: (plan, serial) => ({ ...plan, item: plan.item.map((item) => ({ ...item, serial: serial() })) }),
    steps: [
      `item { v = 1 }\nitem { v = tolist(["a"]) }\nitem {}\nnamed "a" { v = true }\nnamed "b" { v = { n = 1 } }`,
      { hcl: `item { v = later("a") }`, action: "update" },
      { hcl: "", action: "update", check: ({ state }) => expect(state).toEqual({ id: "id", item: [], named: {} }) },
    ],
  },
  "dynamic values in nested lists and maps share a type": {
    schema: { list: t.list(t.object({ v: t.dynamic().optional() })), map: t.map(t.object({ v: t.dynamic() })) },
    steps: [
      `list = [{ v = "a" }, { v = null }]\nmap = { a = { v = [1] }, b = { v = [2] } }`,
      { hcl: `list = [{ v = 1 }, { v = later(2) }]\nmap = {}`, action: "update" },
    ],
  },
  "a list of unions, whose elements change member": {
    schema: { v: t.list(t.union({ http: t.object({ path: t.string().optional() }), tcp: t.int() })) },
    steps: [
      {
        hcl: "v = [{ http = {} }, { tcp = 22 }]",
        check: ({ given }) => expect(given.plan.v).toEqual([{ http: { path: null } }, { tcp: 22 }]),
      },
      { hcl: "v = [{ tcp = 0 }, { http = {} }]", action: "update" },
      { outside: (stored) => ({ ...stored, v: [{ http: {} }, { http: {} }] }), action: "update" },
    ],
  },
  "an API may give a union's other members as empty": {
    schema: { v: t.union({ names: t.list(t.string()), pattern: t.string() }) },
    api: ({ v }) => ({ v: { names: [], pattern: "", ...v } }),
    steps: ['v = { pattern = "*" }', { hcl: "v = { names = [] }", action: "update" }],
  },
  "a tuple, with a default that only handlers see": {
    schema: { v: t.tuple([t.string(), t.object({ size: t.int().default(3) })]) },
    steps: [
      {
        hcl: 'v = ["a", {}]',
        check: ({ given, state }) => expect([given.plan.v[1], state.v[1]]).toEqual([{ size: 3 }, { size: null }]),
      },
      { hcl: 'v = ["a", { size = 3 }]', action: "no-op" },
      { outside: (stored) => ({ ...stored, v: ["a", { size: 4 }] }), action: "update" },
    ],
  },
  "map keys are plain data": {
    schema: { v: t.map(t.string()), data: t.dynamic() },
    steps: [
      {
        hcl: 'v = { "__proto__" = "a", constructor = "b", "" = "c" }\ndata = { "__proto__" = { x = 1 } }',
        check({ given: { plan } }) {
          expect(Object.entries(plan.v).sort().join(" ")).toBe(",c __proto__,a constructor,b");
          expect(Object.entries(plan.data)).toEqual([["__proto__", { x: 1 }]]);
        },
      },
    ],
  },
  "an API may decompose accents": {
    schema: { name: t.string(), tags: t.map(t.string()), names: t.set(t.string()) },
    api: (plan) => JSON.parse(JSON.stringify(plan).normalize("NFD")),
    steps: ['name = "café"\ntags = { "é" = "ü" }\nnames = ["é", "e"]'],
  },
});
