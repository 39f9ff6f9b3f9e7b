import { expect } from "bun:test";
import { t } from "terrabun";
import { sameCase, scenarios } from "./scenario.ts";

const tags = t.list(t.string()).optional();
const tagged = { tags, labels: t.map(t.string()).optional(), note: t.string().optional(), inner: t.object({ tags }) };
const EMPTY = 'tags = []\nlabels = {}\nnote = ""\ninner = { tags = [] }';
const lowered = (plan) => JSON.parse(JSON.stringify(plan).toLowerCase());
const names = (items) =>
  items
    .map(({ name }) => name.toLowerCase())
    .sort()
    .join();
const named = t.object({ name: t.string(), serial: t.string().computed().stable() });
const withSerials = ({ v }) => ({
  v: lowered(v)
    .map(({ name }) => ({ name, serial: `of-${name}` }))
    .toReversed(),
});
const ownSerials = ({ state }) =>
  expect(state.v.map(({ name, serial }) => `${name} ${serial}`).sort()).toEqual(["A of-a", "B of-b"]);

scenarios({
  "empty comes back as null": {
    schema: tagged,
    api: () => ({ tags: null, labels: null, note: null, inner: { tags: null } }),
    steps: [
      { hcl: EMPTY, check: ({ state }) => expect(state).toMatchObject({ tags: [], note: "", inner: { tags: [] } }) },
    ],
  },
  "empty is left out": { schema: tagged, api: () => ({ inner: {} }), steps: [EMPTY] },
  "null comes back as empty": {
    schema: { ...tagged, other: t.object({ tags }).optional() },
    api: () => ({ tags: [], labels: {}, note: "", inner: { tags: [] }, other: { tags: [] } }),
    steps: [{ hcl: "inner = {}", check: ({ state }) => expect(state).toMatchObject({ tags: null, other: null }) }],
  },
  "a map's null entries are dropped": {
    schema: { v: t.map(t.string().nullable()) },
    api: () => ({ v: { a: "a" } }),
    steps: ['v = { a = "a", b = null }'],
  },
  "an API that leaves out defaults, and what is false or zero": {
    schema: {
      size: t.string().default("small"),
      on: t.bool().default(true),
      n: t.int().default(5),
      rule: t.object({ mode: t.string().default("auto") }).block("group"),
    },
    api: ({ size, on, n }) => ({
      size: size === "small" ? undefined : size,
      on: on || undefined,
      n: n || undefined,
      rule: null,
    }),
    steps: [
      "",
      { hcl: 'size = "large"\non = false\nn = 0', action: "update" },
      { outside: ({ id }) => ({ id }), action: "update", check: ({ given }) => expect(given.state.size).toBe("small") },
    ],
  },
  "whitespace in JSON neither updates nor replaces": {
    schema: { policy: t.json().requiresReplace(), name: t.string() },
    api: (plan) => ({ ...plan, policy: JSON.stringify(JSON.parse(plan.policy), null, 4) }),
    steps: [
      'policy = jsonencode({ a = 1, b = [2] })\nname = "a"',
      { hcl: 'policy = "{ \\"b\\": [2.0], \\"a\\": 1 }"\nname = "a"', action: "no-op" },
      { hcl: 'policy = "{ \\"b\\": [2], \\"a\\": 1 }"\nname = "b"', action: "update" },
    ],
  },
  "an equivalent member, in an object, a set and blocks": {
    schema: {
      object: t.object({ name: t.string().equivalent(sameCase) }),
      set: t.set(t.string().equivalent(sameCase)),
      b: t.set(t.object({ name: t.string().equivalent(sameCase) })).block(),
    },
    api: lowered,
    steps: [
      'object = { name = "A" }\nset = ["A", "b"]\nb { name = "A" }\nb { name = "b" }',
      { hcl: 'object = { name = "a" }\nset = ["a", "B"]\nb { name = "a" }\nb { name = "B" }', action: "no-op" },
      { hcl: 'object = { name = "a" }\nset = ["a", "C"]\nb { name = "a" }\nb { name = "C" }', action: "update" },
    ],
  },
  "a predicate that is about more than case": {
    schema: { v: t.set(t.string().equivalent((a, b) => Number(a) === Number(b))) },
    api: ({ v }) => ({ v: v.map((text) => String(Number(text))) }),
    steps: ['v = ["0x10", "1e2"]', { hcl: 'v = ["100", "016"]', action: "no-op" }],
  },
  "an equivalent list of another length": {
    schema: { v: t.list(t.int()).equivalent((a, b) => new Set(a).symmetricDifference(new Set(b)).size === 0) },
    api: ({ v }) => ({ v: [...new Set(v)].sort() }),
    steps: ["v = [2, 1, 2]", { hcl: "v = [1, 2]", action: "no-op" }, { hcl: "v = [1]", action: "update" }],
  },
  "equivalent elements with computed members": {
    schema: { v: t.set(named.equivalent((a, b) => sameCase(a.name, b.name))).block() },
    api: withSerials,
    steps: [
      { hcl: 'v { name = "A" }\nv { name = "B" }', check: ownSerials },
      { hcl: 'v { name = "a" }\nv { name = "b" }', action: "no-op" },
    ],
  },
  "an equivalent list does not mix up computed members, and still refreshes them": {
    schema: { v: t.list(named).equivalent((a, b) => names(a) === names(b)) },
    api: withSerials,
    steps: [
      { hcl: 'v = [{ name = "A" }, { name = "B" }]', check: ownSerials },
      { hcl: 'v = [{ name = "b" }, { name = "a" }]', action: "no-op" },
      {
        outside: (stored) => ({ ...stored, v: stored.v.map(({ name }) => ({ name, serial: `new-${name}` })) }),
        action: "no-op",
        check: ({ state }) => expect(state.v[0]).toEqual({ name: "A", serial: "new-a" }),
      },
    ],
  },
});
