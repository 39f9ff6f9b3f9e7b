import { expect } from "bun:test";
import { rules, t } from "terrabun";
import { scenarios, serialsFor } from "./scenario.ts";

const plain = t.object({ name: t.string().optional(), tags: t.list(t.string()).optional() });
const sized = t.object({ name: t.string().optional(), size: t.int().default(1), on: t.bool().default(true) });
const disk = t.object({ name: t.string(), gb: t.int().optional(), serial: t.string().computed().stable() });
const serials = (items) => Object.fromEntries(items.map(({ name, serial }) => [name, serial]));

/** The same edits, whether the collection is written as blocks or as an attribute. */
const keyed = (builder, write: (...items: string[]) => string) => ({
  schema: { disk: builder },
  api: serialsFor("disk"),
  steps: [
    write('name = "a"', 'name = "b"'),
    {
      hcl: write('name = "new"', 'name = "b"\ngb = 2', 'name = "a"'),
      action: "update",
      check({ change, state }) {
        expect(serials(change.after.disk)).toEqual({ new: undefined, a: "s1", b: "s2" });
        expect(serials(state.disk)).toEqual({ new: expect.any(String), a: "s1", b: "s2" });
      },
    },
    {
      hcl: write('name = "a"'),
      action: "update",
      check: ({ state }) => expect(serials(state.disk)).toEqual({ a: "s1" }),
    },
  ],
});
const asBlocks = (...items: string[]) => items.map((item) => `disk {\n${item}\n}`).join("\n");
const asAttribute = (...items: string[]) => `disk = [${items.map((item) => `{\n${item}\n}`)}]`;

const ownDefaults = ({ state }) =>
  expect(state.v.map(({ name, size, on }) => `${name} ${size} ${on}`).sort()).toEqual([
    "a 1 true",
    "b 2 true",
    "c 1 false",
  ]);

scenarios({
  "blocks in all five nestings": {
    schema: {
      single: sized.block().optional(),
      group: sized.block("group"),
      list: t
        .list(sized)
        .block()
        .check(rules.size({ min: 1, max: 2 })),
      set: t.set(sized).block(),
      map: t.map(sized).block(),
    },
    steps: [
      {
        hcl: "list {}",
        check: ({ state }) =>
          expect(state).toMatchObject({ single: null, group: { size: 1 }, list: [{ size: 1 }], set: [], map: {} }),
      },
      {
        hcl: 'single {}\ngroup { size = 2 }\nlist {}\nlist { on = false }\nset {}\nmap "k" {}',
        action: "update",
        check: ({ state }) =>
          expect(state).toMatchObject({ single: { size: 1 }, set: [{ size: 1 }], map: { k: { on: true } } }),
      },
      { hcl: "list {}", action: "update" },
    ],
  },
  "attributes in all four nestings": {
    schema: {
      single: plain.optional(),
      list: t.list(plain).optional(),
      set: t.set(plain).optional(),
      map: t.map(plain).optional(),
    },
    steps: [
      "",
      { hcl: 'single = {}\nlist = [{}]\nset = [{ name = "a" }, {}]\nmap = { k = { tags = [] } }', action: "update" },
      { hcl: "list = []\nset = []\nmap = {}", action: "update" },
    ],
  },
  "each block of a set gets its own defaults": {
    schema: { v: t.set(sized).block() },
    steps: [
      { hcl: 'v { name = "a" }\nv {\nname = "b"\nsize = 2\n}\nv {\nname = "c"\non = false\n}', check: ownDefaults },
    ],
  },
  "each object of a set gets its own defaults": {
    schema: { v: t.set(sized) },
    steps: [{ hcl: 'v = [{ name = "a" }, { name = "b", size = 2 }, { name = "c", on = false }]', check: ownDefaults }],
  },
  "a default has the defaults and computed values inside it": {
    schema: { v: t.object({ size: t.int().default(1), serial: t.string().computed() }).default({}) },
    api: ({ v }) => ({ v: { ...v, serial: "s" } }),
    steps: [
      { hcl: "", check: ({ state }) => expect(state.v).toEqual({ size: 1, serial: "s" }) },
      { hcl: "v = { size = 1 }", action: "no-op" },
    ],
  },
  "a defaulted object that one block sets and another does not": {
    schema: { b: t.list(t.object({ v: t.list(t.list(plain)).default([]) })).block() },
    steps: ['b {}\nb { v = [[{ name = "a", tags = null }]] }'],
  },
  "keyed blocks keep their ids": keyed(t.list(disk).keyedBy("name").block(), asBlocks),
  "keyed objects keep their ids": keyed(t.list(disk).keyedBy("name"), asAttribute),
  "elements of a keyed set keep their ids": keyed(t.set(disk).keyedBy("name").block(), asBlocks),
  "an element of a set without keys keeps its id until it changes": {
    schema: { disk: t.set(disk).block() },
    api: serialsFor("disk"),
    steps: [
      asBlocks('name = "a"', 'name = "b"'),
      {
        hcl: asBlocks('name = "a"', 'name = "b"\ngb = 2'),
        check: ({ change }) => expect(serials(change.after.disk)).toEqual({ a: expect.any(String), b: undefined }),
      },
    ],
  },
  "elements of a set that leave different members to the API": {
    schema: { v: t.set(t.object({ x: t.int().optional().computed(), y: t.int().optional().computed() })).block() },
    api: ({ v }) => ({ v: v.map((item) => ({ x: 1, y: 2, ...item })) }),
    steps: ["v { x = 1 }\nv { y = 1 }", { hcl: "v { x = 1 }\nv { y = 1 }\nv { x = 3 }", action: "update" }],
  },
  "only a new map entry has its stable member unknown": {
    schema: { v: t.map(t.object({ serial: t.string().computed().stable() })).block() },
    api: ({ v }, serial) => ({
      v: Object.fromEntries(Object.keys(v).map((key) => [key, { serial: v[key].serial ?? serial() }])),
    }),
    steps: [
      'v "old" {}',
      {
        hcl: 'v "old" {}\nv "new" {}',
        check: ({ change }) =>
          expect([change.after.v.old, change.afterUnknown.v.new]).toEqual([{ serial: "s1" }, { serial: true }]),
      },
    ],
  },
  "a result may hold only the computed members of keyed elements": {
    schema: { disk: t.list(disk).keyedBy("name").block() },
    options: {
      create: ({ plan }) => ({ id: "id", disk: plan.disk.map(({ name }) => ({ serial: `of-${name}` })) }),
      read: ({ state }) => state,
    },
    steps: [
      {
        hcl: asBlocks('name = "a"', 'name = "b"'),
        check: ({ state }) => expect(serials(state.disk)).toEqual({ a: "of-a", b: "of-b" }),
      },
    ],
  },
});
