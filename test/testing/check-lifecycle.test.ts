import { expect, test } from "bun:test";
import { defineProvider, rules, t } from "terrabun";
import { checkLifecycle } from "terrabun/testing";
import { acme, failureOf } from "./acme.ts";

// The zones differ, so going from one sample to the other is a replacement and shows nothing about updates.
const samples = [
  { name: "a", zone: "south" },
  {
    name: "b",
    size: "large",
    note: "hi",
    password: "pw",
    policy: '{ "a": 1 }',
    ports: [80, 443, 8080],
    tags: { team: "${web}", env: "prod" },
    disks: [{ label: "x", gb: 1 }, { label: "y" }],
  },
];

/** The bodies of the configurations in a report. */
const configsIn = (report) =>
  Array.from(report.matchAll(/"test" \{\n([\s\S]*?)\n {5}\}/g), ([, body]) => body.trim().replace(/\n +/g, "; "));

test("a sound resource passes, and nothing is left", async () => {
  const { server, servers } = acme();
  expect((await checkLifecycle(server, { samples })).scenarios).toBeGreaterThan(30);
  expect(servers.size).toBe(0);
});

test.each([
  ["perpetual diff", "Perpetual diff in tags.team", ['name = "b"; tags = { team = "$${web}" }']],
  ["sorts ports", "Perpetual diff in ports[0]", ['name = "b"; ports = [443, 80]']],
  ["update ignores size", "An update did nothing to size", ['name = "a"', 'name = "a"; size = "large"']],
  ["update cannot unset", "An update did nothing to note", ['name = "b"; note = "hi"', 'name = "b"']],
  ["lossy import", "An import loses note", ['name = "b"; note = "hi"']],
])("%s is reported once, with the smallest configuration", async (fault, title, configs) => {
  const { server, servers } = acme(fault);
  const report = await failureOf(checkLifecycle(server, { samples }));
  expect(report).toStartWith(`acme_server has a fault in its lifecycle.\n\n1. ${title}`);
  expect(configsIn(report)).toEqual(configs);
  expect(servers.size).toBe(0);
});

test("several faults are reported together, and what is excused is not", async () => {
  const { server } = acme("lossy import", "update ignores size");
  expect(await failureOf(checkLifecycle(server, { samples }))).toMatch(
    /2 faults[\s\S]*loses note[\s\S]*nothing to size/,
  );
  await checkLifecycle(acme("lossy import").server, { samples, ignoreOnImport: ["note"] });
  await checkLifecycle(acme("sorts ports").server, { samples, keep: ["ports"] });
});

test.each([
  ["delete leaves it", "A delete left the object"],
  ["delete fails", "It is locked"],
])("when %s, the check stops at one object and names it, without its secrets", async (fault, text) => {
  const { server, servers } = acme(fault);
  const report = await failureOf(checkLifecycle(server, { samples: samples.toReversed() }));
  expect(report).toContain(text);
  expect(report).toContain('This object may remain: { id = "s-1"');
  expect(report).not.toContain('"pw"');
  expect(servers.size).toBe(1);
});

test("an object whose create fails part of the way is destroyed", async () => {
  const { server, servers } = acme();
  const report = await failureOf(checkLifecycle(server, { samples: [{ ...samples[1], name: "doomed" }] }));
  expect(report).toContain("It did not boot");
  expect(configsIn(report)).toEqual(['name = "doomed"']);
  expect(servers.size).toBe(0);
});

/** A resource with one object, imported as `rule/<id>`. */
function rule(options) {
  let stored = null;
  const save = ({ plan }) => {
    stored = plan;
  };
  return defineProvider({ address: "a/net" }).resource({
    name: "rule",
    schema: {
      id: t.string(),
      peers: t.set(t.object({ host: t.string(), key: t.string().optional() })).check(rules.size({ min: 1 })),
      revision: t.int().computed().nullable(),
    },
    create: save,
    update: save,
    read: ({ state }) => stored && { ...stored, peers: state.peers ?? stored.peers.map(({ host }) => ({ host })) },
    delete: () => save({ plan: null }),
    import: ({ id }) => (id.startsWith("rule/") ? { id: id.slice(5) } : null),
    ...options,
  });
}
const options = { samples: [{ id: "r", peers: [{ host: "a", key: "k" }] }], importId: ({ id }) => `rule/${id}` };

test("a member of a set can be ignored, and a variation that the provider refuses is left out", async () => {
  expect(await failureOf(checkLifecycle(rule(), options))).toContain("An import loses peers");
  expect(await checkLifecycle(rule(), { ...options, ignoreOnImport: ["peers.key"] })).toEqual({ scenarios: 3 });
});

test.each([
  [
    "a plan that never settles",
    { modifyPlan: ({ state }) => ({ revision: (state?.revision ?? 0) + 1 }) },
    {},
    "Perpetual diff in revision",
  ],
  ["an import id of another form", {}, { importId: undefined }, "give `importId`"],
  ["an invalid sample", {}, { samples: [{ id: "r", peers: [] }] }, "samples[0] is not valid"],
  ["the author's destroy check", {}, { checkDestroy: ({ id }) => Promise.reject(new Error(`${id} lives`)) }, "r lives"],
])("it explains %s", async (_, definition, more, text) => {
  expect(await failureOf(checkLifecycle(rule(definition), { ...options, ...more }))).toContain(text);
});
