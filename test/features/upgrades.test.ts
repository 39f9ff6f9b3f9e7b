import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { needs } from "../support/cli.ts";
import { byName, demo, id, inState, instance, open, PROTOCOLS, writeState } from "./support.ts";

const disk = (options) => demo((demo) => demo.resource({ name: "disk", ...inState, ...options }));

describe.each(PROTOCOLS)("state upgrades on protocol %d", (protocol) => {
  test("chain from each older version, and keep long numbers exact", async () => {
    const first = disk({ schema: { id, kb: t.bigint(), ratio: t.decimal(), extra: t.dynamic(), dropped: t.bool() } });
    const numbers = `ratio = 0.1234567890123456789012345\n extra = { big = 18446744073709551617 }`;
    const config = (body) => `resource "demo_disk" "a" {\n${body}\n${numbers}\n}`;
    await using workspace = await open(protocol, first, config("kb = 9223372036854775807\n dropped = true"));
    await workspace.apply();

    const steps = [];
    const latest = disk({
      schema: { id, size: t.object({ bytes: t.bigint() }), ratio: t.decimal(), extra: t.dynamic() },
      version: 2,
      upgrades: {
        0: ({ state }) => steps.push(0) && { ...state, bytes: state.kb * 1024n },
        1: async ({ state }) => steps.push(1) && { ...state, size: { bytes: state.bytes } },
      },
    });
    await workspace.use(latest);
    await workspace.write(config("size = { bytes = 9444732965739290426368 }"));
    expect((await workspace.apply()).actions).toEqual({});
    expect(steps).toEqual([0, 1]);
    expect((await workspace.state()).resources["demo_disk.a"]).toMatchObject({
      schemaVersion: 2,
      values: {
        size: { bytes: 9444732965739290426368n },
        ratio: "0.1234567890123456789012345",
        extra: { big: 2n ** 64n + 1n },
      },
    });

    await writeState(workspace, { "demo_disk.a": { schema_version: 1, attributes: { id: "1", bytes: 5 } } });
    await workspace.apply({ args: ["-refresh-only"] });
    expect([steps, (await workspace.state()).get("demo_disk.a").size]).toEqual([[0, 1, 1], { bytes: 5 }]);
  });

  needs("write-only attributes").test(
    "are not needed to add or remove attributes, and a new default replaces nothing",
    async () => {
      const provider = disk({
        schema: {
          id,
          kind: t.string().default("ssd").requiresReplace(),
          note: t.string().optional(),
          mount: t.list(t.object({ path: t.string() })).block(),
          tuning: t.object({ depth: t.int().default(8) }).block("group"),
          key: t.string().optional().writeOnly(),
        },
      });
      await using workspace = await open(protocol, provider, `resource "demo_disk" "a" { key = "now-write-only" }`);
      await writeState(workspace, { "demo_disk.a": { attributes: { id: "1", dropped: true, key: "once-stored" } } });
      expect((await workspace.apply()).actions).toEqual({});
      expect((await instance(workspace, "a")).attributes).toEqual({
        id: "1",
        kind: "ssd",
        note: null,
        mount: [],
        tuning: { depth: 8 },
        key: null,
      });
    },
  );

  test("that fail say why, and leave the state as it was", async () => {
    const steps = { throws: () => JSON.parse("{"), forgets() {}, misfits: () => ({ size: "large" }) };
    const provider = disk({
      schema: { id, size: t.int().optional() },
      version: 1,
      upgrades: { 0: ({ state }) => steps[state.id]() },
    });
    const stored = {
      ...Object.fromEntries(Object.keys(steps).map((id) => [`demo_disk.${id}`, { attributes: { id } }])),
      "demo_disk.flat": { attributes_flat: { id: "1" } },
      "demo_disk.retyped": { schema_version: 1, attributes: { id: "1", size: [1] } },
    };
    const config = Object.keys(stored).map((address) => `resource "demo_disk" "${address.split(".")[1]}" {}`);
    await using workspace = await open(protocol, provider, config.join("\n"));
    await writeState(workspace, stored);
    const before = await workspace.read("terraform.tfstate");
    expect(byName((await workspace.apply({ allowErrors: true })).errors)).toEqual({
      throws: expect.stringContaining("JSON Parse error"),
      forgets: expect.stringContaining("The upgrade from version 0 returned no state"),
      misfits: expect.stringMatching(/size: .*last upgrade step must return/),
      flat: expect.stringContaining("This state is in the format of Terraform 0.11"),
      retyped: expect.stringMatching(/size: expected number, found an array.*raise its `version`/),
    });
    expect(await workspace.read("terraform.tfstate")).toBe(before);
  });
});
