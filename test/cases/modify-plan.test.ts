import { expect } from "bun:test";
import { t, UNKNOWN } from "terrabun";
import { scenarios } from "./scenario.ts";

const etag = t.string().computed();
const withEtag = (plan, serial) => ({ ...plan, etag: serial() });
const stale = (stored) => ({ ...stored, hash: "stale" });
const hashed = (modifyPlan) => ({
  schema: { hash: t.string().computed(), etag },
  api: withEtag,
  options: { modifyPlan },
  steps: [
    { hcl: "", check: ({ change }) => expect(change.after).toEqual({ hash: "fresh" }) },
    {
      outside: stale,
      action: "update",
      check: ({ change }) =>
        expect([change.after, change.afterUnknown]).toEqual([{ id: "id", hash: "fresh" }, { etag: true }]),
    },
  ],
});

scenarios({
  "a value that is assigned makes an update like any other": hashed(({ plan }) => {
    plan.hash = "fresh";
  }),
  "so does a value that is returned": hashed(() => ({ hash: "fresh" })),
  "so does a default": {
    schema: { size: t.int().default(1), etag },
    api: withEtag,
    steps: [
      "size = 2",
      { hcl: "", check: ({ change }) => expect([change.after.size, change.afterUnknown]).toEqual([1, { etag: true }]) },
    ],
  },
  "a planned value stays known when an unknown turns out to be no change": {
    schema: { name: t.string(), hash: t.string().computed(), kind: t.string().computed(), etag },
    api: withEtag,
    options: { modifyPlan: () => ({ hash: "fresh", kind: "text" }) },
    steps: ['name = "a"', { hcl: 'name = later("a")', outside: stale, action: "update" }],
  },
  "a warning is given once": {
    ...hashed(null),
    options: {
      modifyPlan({ state, diagnostics }) {
        if (state?.hash === "stale") diagnostics.warn("Stale");
        return { hash: "fresh" };
      },
    },
    steps: ["", { outside: stale, check: ({ warnings }) => expect(warnings).toMatchObject([{ summary: "Stale" }]) }],
  },
  "UNKNOWN gives up a stable value": {
    schema: { image: t.string(), note: t.string().optional(), address: t.string().computed().stable() },
    api: (plan) => ({ ...plan, address: `of-${plan.image}` }),
    options: { modifyPlan: ({ state, plan }) => (state && plan.image !== state.image ? { address: UNKNOWN } : {}) },
    steps: [
      'image = "a"',
      { hcl: 'image = "a"\nnote = "n"', check: ({ change }) => expect(change.after.address).toBe("of-a") },
      { hcl: 'image = "b"', check: ({ change }) => expect(change.afterUnknown).toEqual({ address: true }) },
    ],
  },
  "computed members of a set are planned beside unknown and exact values": {
    schema: {
      v: t.set(t.object({ n: t.number(), note: t.string().optional(), double: t.number().computed() })).block(),
    },
    options: {
      modifyPlan({ plan }) {
        for (const item of plan.v) item.double = Math.round(item.n * 2);
      },
    },
    steps: [
      {
        hcl: 'v { n = 1/3 }\nv {\nn = 2\nnote = later("a")\n}',
        check: ({ change }) => expect(change.after.v.map(({ double }) => double).sort()).toEqual([1, 4]),
      },
    ],
  },
  "requireReplace replaces only if the value changes": {
    schema: { zone: t.string(), note: t.string().optional() },
    options: { modifyPlan: ({ requireReplace }) => requireReplace("zone") },
    steps: [
      'zone = "x"',
      { hcl: 'zone = "x"\nnote = "n"', action: "update" },
      { hcl: 'zone = "y"', action: "replace" },
    ],
  },
  "setting values back cancels the change, and what it would have made unknown or replaced": {
    schema: {
      seed: t.number().requiresReplace(),
      v: t.list(t.object({ name: t.string(), note: t.string().optional() })).keyedBy("name"),
      size: t.int().optional(),
      etag,
    },
    api: withEtag,
    options: { modifyPlan: ({ state }) => (state ? { seed: state.seed, v: state.v } : {}) },
    steps: [
      'seed = 1/3\nv = [{ name = "a" }, { name = "b" }]',
      { hcl: 'seed = 2\nv = [{ name = "b", note = "" }, { name = "a" }]', action: "no-op" },
      {
        hcl: "seed = 2\nv = []\nsize = 1",
        action: "update",
        check: ({ given }) => expect(given.plan.seed).toBe(1 / 3),
      },
    ],
  },
});
