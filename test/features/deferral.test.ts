import { expect, test } from "bun:test";
import { t } from "terrabun";
import { needs } from "../support/cli.ts";
import { demo, id, inState, open, PROTOCOLS } from "./support.ts";

function api() {
  const world = { ready: false, runs: [] };
  const whenReady = (defer, result) => (world.ready ? result : defer("The zone is still being built"));
  const provider = demo(
    (demo) => [
      demo.resource({
        name: "server",
        schema: { id, waits: t.enum(["plan", "read"]).optional(), key: t.string().optional().writeOnly() },
        ...inState,
        read: ({ client, state, defer }) => (state.waits === "read" ? whenReady(defer, state) : client && state),
        modifyPlan: ({ config, defer }) => (config.waits === "plan" ? whenReady(defer, {}) : {}),
        import: ({ id, defer }) => whenReady(defer, { id }),
      }),
      demo.dataSource({
        name: "zone",
        schema: { host: t.string().computed() },
        read: ({ client, defer }) => whenReady(defer, { host: client }),
      }),
      demo.ephemeral({
        name: "key",
        schema: { value: t.string().computed() },
        open: ({ client, defer }) => whenReady(defer, { value: client }),
      }),
      demo.action({ name: "ping", schema: {}, invoke: () => void world.runs.push("ping") }),
    ],
    { schema: { host: t.string().default("here") }, configure: ({ config }) => config.host },
  );
  return { provider, world };
}

const ALLOW = "-allow-deferral";
const UNKNOWN_HOST = `resource "terraform_data" "host" { input = "there" }\nprovider "demo" { host = terraform_data.host.output }\n`;
const OTHER = `resource "terraform_data" "other" {}\n`;

/** Applies a saved plan. Gives the reason for each change that it defers, and what is then in state. */
async function round(workspace) {
  await workspace.plan({ args: [ALLOW] });
  const { deferred_changes = [] } = JSON.parse((await workspace.run("show", "-json", "tfplan")).stdout);
  await workspace.apply({ args: [ALLOW, "tfplan"] });
  return {
    deferred: Object.fromEntries(
      deferred_changes.map(({ reason, resource_change }) => [resource_change.address, reason]),
    ),
    state: Object.keys((await workspace.state()).resources).sort(),
  };
}

needs("deferral").describe.each(PROTOCOLS)("deferral on protocol %d", (protocol) => {
  test.each([
    ["a plan", `resource "demo_server" "a" { waits = "plan" }`, "demo_server.a"],
    ["a data source", `data "demo_zone" "a" {}`, "data.demo_zone.a"],
    ["an import", `resource "demo_server" "a" {}\nimport {\n  to = demo_server.a\n  id = "s-1"\n}`, "demo_server.a"],
  ])("%s waits for its prerequisite while the rest is applied", async (_, config, address) => {
    const { provider, world } = api();
    await using workspace = await open(protocol, provider, OTHER + config);
    expect(await round(workspace)).toEqual({
      deferred: { [address]: "absent_prereq" },
      state: ["terraform_data.other"],
    });
    world.ready = true;
    expect(await round(workspace)).toEqual({ deferred: {}, state: [address, "terraform_data.other"] });
  });

  test("what depends on an ephemeral resource waits for it", async () => {
    const { provider, world } = api();
    const config = `ephemeral "demo_key" "a" {}\nresource "demo_server" "a" { key = ephemeral.demo_key.a.value }`;
    await using workspace = await open(protocol, provider, OTHER + config);
    expect(await round(workspace)).toEqual({
      deferred: { "demo_server.a": "deferred_prereq" },
      state: ["terraform_data.other"],
    });
    const { errors } = await workspace.plan({ allowErrors: true });
    expect(errors).toMatchObject([{ summary: "The zone is still being built" }]);
    world.ready = true;
    expect((await round(workspace)).state).toContain("demo_server.a");
  });

  test("a read that is put off keeps its object, whether for a prerequisite or for the client", async () => {
    const { provider, world } = api();
    const servers = `resource "demo_server" "a" { waits = "read" }\nresource "demo_server" "b" {}\n`;
    await using workspace = await open(protocol, provider, servers);
    await workspace.apply();
    await workspace.write(UNKNOWN_HOST + servers);
    const state = ["demo_server.a", "demo_server.b", "terraform_data.host"];
    const deferred = { "demo_server.a": "provider_config_unknown", "demo_server.b": "provider_config_unknown" };
    expect(await round(workspace)).toEqual({ deferred, state });
    expect(await round(workspace)).toEqual({ deferred: { "demo_server.a": "absent_prereq" }, state });
    world.ready = true;
    expect(await round(workspace)).toEqual({ deferred: {}, state });
  });

  test("an action is not deferred for the provider's configuration", async () => {
    const { provider, world } = api();
    await using workspace = await open(
      protocol,
      provider,
      `${UNKNOWN_HOST}
      action "demo_ping" "a" {}
      resource "terraform_data" "other" {
        lifecycle {
          action_trigger {
            events  = [after_create]
            actions = [action.demo_ping.a]
          }
        }
      }`,
    );
    expect(await round(workspace)).toEqual({ deferred: {}, state: ["terraform_data.host", "terraform_data.other"] });
    expect(world.runs).toEqual(["ping"]);
  });
});
