import { expect, test } from "bun:test";
import { defineProvider, rules, t } from "terrabun";
import { checkLifecycle, runAcceptance, Workspace } from "terrabun/testing";
import { has, needs } from "../support/cli.ts";
import { id, inState, open, texts } from "./support.ts";

const nic = t.object({
  network: t.string(),
  mac: t.string().computed(),
  alias: t.list(t.object({ address: t.string() })).block(),
});

function api() {
  const servers = new Map();
  const save = ({ plan }) => {
    const nics = plan.nic ?? [{ network: "default", alias: [{ address: "10.0.0.1" }] }];
    const server = {
      ...plan,
      id: "s-1",
      nic: nics.map((one) => ({ ...one, mac: "aa" })),
      boot: plan.boot ?? { gb: 10 },
    };
    return servers.set("s-1", server).get("s-1");
  };
  const demo = defineProvider({ address: "terrabun/demo" });
  const server = demo.resource({
    name: "server",
    schema: {
      id,
      name: t.string(),
      nic: t
        .list(nic)
        .optional()
        .computed()
        .block()
        .check(rules.size({ max: 2 })),
      boot: t.object({ gb: t.int() }).optional().computed().stable().block(),
    },
    create: save,
    update: save,
    read: ({ state }) => servers.get(state.id) ?? null,
    delete: ({ state }) => servers.delete(state.id),
    import: "id",
  });
  return { provider: demo.module([server]), server };
}

const web = (name, blocks = "") => `resource "demo_server" "a" {\n  name = "${name}"\n  ${blocks}\n}`;
const WRITTEN = `nic { network = "lan" }\nboot { gb = 20 }`;

needs("computed blocks").test("a block that is left out gets what the API chooses", () =>
  runAcceptance({
    provider: api().provider,
    steps: [
      {
        config: web("a"),
        checkPlan: ({ changes }) =>
          expect(changes["demo_server.a"].afterUnknown).toMatchObject({ nic: true, boot: true }),
        expectState: { "demo_server.a": { nic: [{ network: "default", mac: "aa" }], boot: { gb: 10 } } },
      },
      { import: "demo_server.a" },
      {
        config: web("b"),
        checkPlan: ({ changes }) => expect(changes["demo_server.a"]).toMatchObject({ after: { boot: { gb: 10 } } }),
      },
      {
        config: web("b", WRITTEN),
        expectState: { "demo_server.a": { nic: [{ network: "lan", alias: [] }], boot: { gb: 20 } } },
      },
      { config: web("b"), expectActions: {} },
    ],
  }),
);

test("a computed block can be written under any Terraform, and left out only under one that allows it", async () => {
  await using workspace = await open(6, api().provider, web("a", WRITTEN));
  await workspace.apply();
  expect((await workspace.plan()).empty).toBeTrue();
  const problems = async (blocks) => {
    await workspace.write(web("a", blocks));
    return texts((await workspace.validate({ allowErrors: true })).errors).sort();
  };
  expect(await problems(`nic {}\nboot { gb = 1 }`)).toEqual([
    "Invalid value for nic[0].network: A value is required, and it cannot be null.",
  ]);
  const tooOld = "Leaving a block to the provider needs Terraform 1.16 or later. Upgrade, or write the block.";
  expect(await problems("")).toEqual(
    has("computed blocks") ? [] : ["boot", "nic"].map((name) => `Invalid value for ${name}: ${tooOld}`),
  );
});

test("the lifecycle check leaves computed blocks out too", async () => {
  const samples = [{ name: "a" }, { name: "b", nic: [{ network: "lan" }], boot: { gb: 20 } }];
  expect((await checkLifecycle(api().server, { samples })).scenarios).toBeGreaterThan(4);
});

test("a computed block is refused where Terraform has none", async () => {
  await expect(Workspace.create({ provider: api().provider, protocol: 5 })).rejects.toThrow("nic is a computed block");
  const acme = defineProvider({ address: "acme/acme" });
  const group = t.object({ gb: t.int().optional() }).block("group");
  const resource = (disk) => () => acme.resource({ name: "a", schema: { id, disk }, ...inState });
  expect(resource(group.computed())).toThrow("disk: Terraform forbids a group that is computed");
  expect(resource(t.object({ group }).computed().block())).toThrow("disk.group: Terraform forbids a group");
  expect(() => acme.dataSource({ name: "a", schema: { nic: nic.computed().block() }, read() {} })).toThrow(
    "nic: a block can be computed only in a managed resource",
  );
});
