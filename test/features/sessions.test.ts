/** What spans the calls of one run: the client's life, locks, and a configuration that is partly unknown. */
import { describe, expect, test } from "bun:test";
import { defineProvider, isKnown, t } from "terrabun";
import { checkLifecycle, tester } from "terrabun/testing";
import { demo, id, inState, open, PROTOCOLS, texts } from "./support.ts";

describe.each(PROTOCOLS)("on protocol %d", (protocol) => {
  const tagging = (tags) => {
    const seen = [];
    const provider = demo(
      (demo) => demo.resource({ name: "a", schema: { id }, ...inState, read: ({ client, state }) => client && state }),
      {
        schema: { default_tags: tags },
        configure: ({ config }) => seen.push(isKnown(config.default_tags.at)),
      },
    );
    return { provider, seen };
  };
  const stamped = (at) => `provider "demo" { default_tags = { at = ${at} } }\nresource "demo_a" "a" {}`;

  test("a setting that may be unknown does not keep a plan or a destroy from its client", async () => {
    const { provider, seen } = tagging(t.map(t.string()).default({}).mayBeUnknown());
    await using workspace = await open(protocol, provider, stamped("timestamp()"));
    await workspace.apply();
    expect(seen).toEqual([false, true]);
    expect((await workspace.plan()).empty).toBeTrue();
    expect((await workspace.destroy()).actions).toEqual({ "demo_a.a": "delete" });
  });

  test("any other gets advice that works", async () => {
    await using workspace = await open(protocol, tagging(t.map(t.string())).provider, stamped("timestamp()"));
    await workspace.apply();
    const [{ detail }] = (await workspace.plan({ allowErrors: true })).errors;
    expect(detail).toMatch(/`default_tags`.*plantimestamp\(\).*-refresh=false.*\.mayBeUnknown\(\)/s);
    expect((await workspace.plan({ args: ["-refresh=false"] })).empty).toBeTrue();
    await workspace.write(stamped("plantimestamp()"));
    expect((await workspace.destroy()).actions).toEqual({ "demo_a.a": "delete" });
  });

  test("each client is closed by the time that its command has ended", async () => {
    const sessions = { opened: 0, closed: [] };
    const provider = demo((demo) => demo.resource({ name: "a", schema: { id }, ...inState }), {
      configure: () => ++sessions.opened,
      close: ({ client }) => Bun.sleep(20).then(() => sessions.closed.push(client)),
    });
    await using workspace = await open(protocol, provider, `resource "demo_a" "a" {}`);
    await workspace.apply();
    expect([sessions.opened, sessions.closed.sort()]).toEqual([2, [1, 2]]);
  });

  test("waiting for a lock ends with the time limit, and another key does not wait", async () => {
    const gate = Promise.withResolvers();
    const provider = demo((demo) =>
      demo.resource({
        name: "rule",
        schema: { id, parent: t.string(), frees: t.bool().default(false) },
        timeouts: { create: "1m", syntax: "attribute" },
        lock: ({ values }) => values.parent,
        ...inState,
        async create({ plan }) {
          await (plan.frees ? Bun.sleep(600).then(gate.resolve) : gate.promise);
          return { id: "made" };
        },
      }),
    );
    await using workspace = await open(
      protocol,
      provider,
      `resource "demo_rule" "first" { parent = "a" }
      resource "terraform_data" "after" {
        provisioner "local-exec" { command = "sleep 0.1" }
      }
      resource "demo_rule" "hasty" {
        parent     = "a"
        timeouts   = { create = "50ms" }
        depends_on = [terraform_data.after]
      }
      resource "demo_rule" "other" {
        parent     = "b"
        frees      = true
        depends_on = [terraform_data.after]
      }`,
    );
    const { errors, warnings } = await workspace.apply({ allowErrors: true });
    expect([errors, warnings]).toMatchObject([[{ address: "demo_rule.hasty", summary: "Timed out after 50ms" }], []]);
    expect(Object.keys((await workspace.state()).resources)).toContainValues(["demo_rule.first", "demo_rule.other"]);
  });

  test("a value that turns out to need a replacement stops the apply before any handler runs", async () => {
    const calls = [];
    const gb = t.int().requiresReplace((before, after) => after < before, { ifUnknown: "update" });
    const note = (name) => () => void calls.push(name);
    const provider = demo((demo) =>
      demo.resource({ name: "disk", schema: { id, gb }, ...inState, update: note("update"), delete: note("delete") }),
    );
    await using workspace = await open(protocol, provider, `resource "demo_disk" "a" { gb = 10 }`);
    await workspace.apply();
    await workspace.write(
      `resource "terraform_data" "gb" { input = 5 }\nresource "demo_disk" "a" { gb = terraform_data.gb.output }`,
    );
    const { errors } = await workspace.apply({ allowErrors: true });
    expect([texts(errors)[0], calls]).toEqual([expect.stringContaining("from Update to DeleteThenCreate"), []]);
    expect((await workspace.plan()).actions).toEqual({ "demo_disk.a": "replace" });
  });

  test("an invalid provider_meta reaches no handler", async () => {
    const provider = demo(
      (demo) => [
        demo.resource({ name: "a", schema: { id }, ...inState, modifyPlan: () => expect.unreachable() }),
        demo.dataSource({ name: "a", schema: {}, read: () => expect.unreachable() }),
      ],
      { meta: { tier: t.enum(["gold"]) } },
    );
    const config = `terraform {\nprovider_meta "demo" { tier = "tin" }\n}\nresource "demo_a" "a" {}\ndata "demo_a" "a" {}`;
    await using workspace = await open(protocol, provider, config);
    expect(texts((await workspace.plan({ allowErrors: true })).errors)).toEqual(
      Array(2).fill('Invalid value for tier in provider_meta: Must be one of "gold". It is "tin".'),
    );
  });
});

test("the tester and the lifecycle check close their clients, but not a stand-in", async () => {
  const closed = [];
  const acme = defineProvider({
    address: "acme/acme",
    configure: () => "real",
    close: ({ client }) => closed.push(client),
  });
  const thing = acme.resource({ name: "a", schema: { id }, ...inState });
  for (const options of [{}, { client: "stand-in" }]) {
    await using one = tester(thing, options);
    await one.apply({});
  }
  await checkLifecycle(thing, { samples: [{}], checkDestroy() {} });
  expect(closed).toEqual(["real", "real"]);
});
