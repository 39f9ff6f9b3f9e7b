import { expect } from "bun:test";
import { t, UNKNOWN } from "terrabun";
import { scenarios } from "./scenario.ts";

const shrinks = (before, after) => after < before;
const patch = (expected) => ({ action: "update", check: ({ given }) => expect(given.changes.patch).toEqual(expected) });
const inStateAlone = (values) => ({
  action: "update",
  check: ({ given, state }) => expect([given, state]).toMatchObject([undefined, values]),
});
const vlan = t.int().optional().computed();
const choosing = (plan) => ({ ...plan, vlan: plan.vlan ?? 1 });

scenarios({
  "an unknown value is an update where the author says so, also in an unknown parent": {
    schema: {
      gb: t.int().requiresReplace(shrinks, { ifUnknown: "update" }),
      disk: t.object({ gb: t.int().requiresReplace(shrinks, { ifUnknown: "update" }) }),
    },
    steps: [
      "gb = 10\ndisk = { gb = 10 }",
      { hcl: "gb = later(20)\ndisk = later({ gb = 20 })", action: "update" },
      { hcl: "gb = 5\ndisk = { gb = 20 }", action: "replace", check: ({ warnings }) => expect(warnings).toEqual([]) },
    ],
  },
  "otherwise it replaces, and the plan says why": {
    schema: { gb: t.int().requiresReplace(shrinks) },
    steps: [
      "gb = 10",
      {
        hcl: "gb = later(20)",
        action: "replace",
        check: ({ warnings }) =>
          expect(warnings).toMatchObject([
            { summary: "gb forces a replacement because it is unknown", detail: expect.stringContaining("ifUnknown") },
          ]),
      },
    ],
  },
  "an unknown with a known start may turn out to be the prior value, respelled": {
    schema: {
      policy: t.json(),
      names: t.list(t.string().equivalent((a, b) => a.toLowerCase() === b.toLowerCase())),
    },
    steps: [
      'policy = jsonencode({ a = "x" })\nnames = ["host-x"]',
      { hcl: 'policy = "{ \\"a\\": \\"${later("x")}\\" }"\nnames = ["HOST-${later("x")}"]', action: "update" },
    ],
  },
  "state follows a type or a digit that no handler can see, with no call to the API": {
    schema: { any: t.dynamic().requiresReplace(), size: t.number() },
    steps: [
      'any = ["a"]\nsize = 9007199254740992',
      { hcl: 'any = toset(["a"])\nsize = 9007199254740992', ...inStateAlone({ any: ["a"] }) },
      { hcl: 'any = toset(["a"])\nsize = 9007199254740993', ...inStateAlone({ size: 9007199254740993n }) },
    ],
  },
  "taking out a value that is reset when unset is a change to null, once": {
    schema: { name: t.string(), vlan: vlan.stable().resetWhenUnset() },
    api: choosing,
    steps: [
      'name = "a"\nvlan = 85',
      { hcl: 'name = "a"', ...patch({ vlan: null }) },
      { hcl: 'name = "b"', ...patch({ name: "b" }) },
      { hcl: 'name = "b"\nvlan = 7', ...patch({ vlan: 7 }) },
      { hcl: 'name = "c"', ...patch({ name: "c", vlan: null }) },
    ],
  },
  "such a value is followed to wherever its element moves": {
    schema: {
      nic: t
        .list(t.object({ name: t.string(), vlan: vlan.stable().resetWhenUnset() }))
        .keyedBy("name")
        .block(),
    },
    api: (plan) => ({ nic: plan.nic.map(choosing) }),
    steps: [
      'nic {\nname = "a"\nvlan = 85\n}\nnic { name = "b" }',
      {
        hcl: 'nic { name = "b" }\nnic { name = "a" }',
        ...patch({
          nic: [
            { name: "b", vlan: 1 },
            { name: "a", vlan: null },
          ],
        }),
      },
    ],
  },
  "a value that modifyPlan makes unknown is a change to null, alone or beside another": {
    schema: { name: t.string(), vlan },
    api: choosing,
    options: {
      modifyPlan: ({ config, state }) => (state && config.vlan === null && state.vlan !== 1 ? { vlan: UNKNOWN } : {}),
    },
    steps: [
      'name = "a"\nvlan = 85',
      { hcl: 'name = "a"', ...patch({ vlan: null }) },
      { hcl: 'name = "b"', ...patch({ name: "b" }) },
      'name = "b"\nvlan = 85',
      { hcl: 'name = "c"', ...patch({ name: "c", vlan: null }) },
    ],
  },
  "text that only a newer Unicode would compose, as a value and as a key": {
    schema: { name: t.string(), tags: t.map(t.string()), any: t.dynamic() },
    steps: ['name = "\\U000105D2\\u0307"\ntags = { "\\U000105D2\\u0307" = "a" }\nany = ["x\\U000105D2\\u0307"]'],
  },
});
