import { expect } from "bun:test";
import { t } from "terrabun";
import { sameCase, scenarios, serialsFor } from "./scenario.ts";

const disk = t.object({ name: t.string().optional(), zone: t.string().requiresReplace(), gb: t.int().optional() });
const shrinks = t.int().requiresReplace((before, after) => after < before);
const steps = (first: string, ...rest: [hcl: string, action: string][]) => [
  first,
  ...rest.map(([hcl, action]) => ({ hcl, action })),
];
const [A, B] = ['{ name = "a", zone = "x" }', '{ name = "b", zone = "y" }'];

/** One element, of which a bystander changes, then the member that replaces. */
const member = (v, wrap: (element: string) => string) => ({
  schema: { v },
  steps: steps(
    `v = ${wrap('{ zone = "x" }')}`,
    [`v = ${wrap('{ zone = "x", gb = 1 }')}`, "update"],
    [`v = ${wrap('{ zone = "y", gb = 1 }')}`, "replace"],
  ),
});

scenarios({
  "a member of an object": member(disk, (element) => element),
  "a member of a list's element": member(t.list(disk), (element) => `[${element}]`),
  "a member of a map's element": member(t.map(disk), (element) => `{ k = ${element} }`),
  "a member of a set's element": member(t.set(disk), (element) => `[${element}]`),
  "a member inside a list of lists": member(t.list(t.list(disk)), (element) => `[[${element}]]`),
  "adding or removing an element with such a member": {
    schema: { v: t.set(disk) },
    steps: steps(`v = [${A}]`, [`v = [${A}, ${B}]`, "replace"], [`v = [${B}]`, "replace"]),
  },
  "keyed elements may move, but not trade values": {
    schema: { v: t.list(disk).keyedBy("name") },
    steps: steps(
      `v = [${A}, ${B}]`,
      [`v = [${B}, ${A}]`, "update"],
      ['v = [{ name = "a", zone = "y" }, { name = "b", zone = "x" }]', "replace"],
    ),
  },
  "a member that the API chooses is no reason to replace": {
    schema: { v: t.set(t.object({ gb: t.int(), serial: t.string().optional().computed().requiresReplace() })).block() },
    api: serialsFor("v"),
    steps: steps("v { gb = 1 }", ["v { gb = 2 }", "update"], ['v {\ngb = 2\nserial = "mine"\n}', "replace"]),
  },
  "a condition, and an unknown that may meet it": {
    schema: { gb: shrinks },
    steps: steps("gb = 2", ["gb = 3", "update"], ["gb = 1", "replace"], ["gb = later(5)", "replace"]),
  },
  "a condition on keyed elements": {
    schema: { v: t.list(t.object({ name: t.string(), gb: shrinks })).keyedBy("name") },
    steps: steps(
      'v = [{ name = "a", gb = 2 }]',
      ['v = [{ name = "b", gb = 1 }, { name = "a", gb = 3 }]', "update"],
      ['v = [{ name = later("a"), gb = 1 }]', "replace"],
    ),
  },
  "a condition on a list with computed members": {
    schema: {
      v: t
        .list(t.object({ serial: t.string().computed() }))
        .block()
        .requiresReplace((before, after) => after.length < before.length),
    },
    api: (plan) => ({ v: plan.v.map(() => ({ serial: "s" })) }),
    steps: steps("v {}", ["v {}\nv {}", "update"], ["v {}", "replace"]),
  },
  "a default that only handlers see is compared too": {
    schema: { v: t.tuple([t.object({ disk: disk.default({ zone: "x" }) })]) },
    steps: steps(
      "v = [{}]",
      ['v = [{ disk = { zone = "x", gb = 1 } }]', "update"],
      ['v = [{ disk = { zone = "y" } }]', "replace"],
      ["v = [{}]", "replace"],
    ),
  },
  "empty for null is no reason to replace": {
    schema: { tags: t.list(t.string()).optional().requiresReplace() },
    steps: steps("", ["tags = []", "update"], ['tags = ["a"]', "replace"]),
  },
  "a replacement does not keep stable values": {
    schema: { zone: t.string().requiresReplace() },
    steps: [
      'zone = "x"',
      {
        hcl: 'zone = "y"',
        check: ({ change }) => expect(change).toMatchObject({ afterUnknown: { id: true }, replacePaths: [["zone"]] }),
      },
    ],
  },
  "without update, every real change replaces": {
    schema: { name: t.string().equivalent(sameCase), v: t.list(disk).keyedBy("name") },
    options: { update: undefined },
    steps: [
      `name = "a"\nv = [${A}, ${B}]`,
      { hcl: `name = "A"\nv = [${B}, ${A}]`, action: "update", check: ({ given }) => expect(given).toBeUndefined() },
      { hcl: `name = "b"\nv = [${B}, ${A}]`, action: "replace" },
    ],
  },
});
