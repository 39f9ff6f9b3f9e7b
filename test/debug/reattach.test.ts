import { expect, test } from "bun:test";
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { Workspace } from "terrabun/testing";
import { background, buildProbe, started } from "./support.ts";

const { address, executable } = await buildProbe();

const ALIASES = ["east", "west"].map(
  (name) => `
    provider "probe" {
      alias = "${name}"
      label = "${name}"
    }
    resource "probe_job" "${name}" {
      provider = probe.${name}
      count    = 3
    }`,
);
const job = (does: string) => `
  resource "probe_job" "this" {
    does = "${does}"
    dir  = path.cwd
  }`;

test.each([
  [5, "-debug"],
  [6, "--debug"],
])("over protocol %d, %s serves command after command and gives each alias its client", async (protocol, flag) => {
  await using server = background([executable, flag, "--protocol", String(protocol)]);
  const reattach = await server.reattach();
  expect(server.output()).toMatch(/^Provider started\..*TF_REATTACH_PROVIDERS.*\n\n\tTF_REATTACH_PROVIDERS=/m);
  expect(JSON.parse(reattach)[address].ProtocolVersion).toBe(protocol);

  await using workspace = await Workspace.create({ provider: { address, reattach }, config: ALIASES.join("\n") });
  await workspace.apply();
  const labels = Object.values((await workspace.state()).resources).map(({ values }) => values.label);
  expect(labels).toEqual(["east", "east", "east", "west", "west", "west"]);
  expect((await workspace.plan()).empty).toBe(true);
});

test("interrupting Terraform does not disable later commands, and the log is text", async () => {
  await using server = background([executable, "--debug"], { env: {} });
  const provider = { address, reattach: await server.reattach() };
  await using workspace = await Workspace.create({ provider, config: job("wait") });
  const apply = workspace.spawn("apply", "-auto-approve");
  await started(workspace.dir);
  apply.kill("SIGINT");
  expect((await apply.exited).stderr).toContain("Interrupted");

  await workspace.write(job("log"));
  await workspace.apply();
  await server.waitFor(/^\d\d:\d\d:\d\d WARN {2}probe: logged at warn tf_req_id=\w+ tf_rpc=ApplyResourceChange/m);
  expect(server.output()).not.toContain("logged at debug");
});

test("the socket is private whatever the environment says, and Ctrl-C saves the call in flight and cleans up", async () => {
  await using workspace = await Workspace.create({ config: job("wait") });
  const env = { PLUGIN_UNIX_SOCKET_GROUP: `${process.getgid()}`, TF_PLUGIN_MAGIC_COOKIE: "x", TERRABUN_NETWORK: "tcp" };
  await using server = background([executable, "--debug", "--reattach-file", "a.env"], { env, cwd: workspace.dir });
  const reattach = await server.reattach();
  const socket = JSON.parse(reattach)[address].Addr.String;
  expect([socket, dirname(socket)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
  const sourced = Bun.spawnSync(["sh", "-c", '. ./a.env; printf %s "$TF_REATTACH_PROVIDERS"'], { cwd: workspace.dir });
  expect(sourced.stdout.toString()).toBe(reattach);

  await workspace.use({ address, reattach });
  const apply = workspace.spawn("apply", "-auto-approve");
  await started(workspace.dir);
  server.child.kill("SIGINT");
  expect(await server.exited).toBe(0);
  await apply.exited;
  expect((await workspace.state()).resources["probe_job.this"]).toMatchObject({
    tainted: true,
    values: { id: "half-made" },
  });
  expect([dirname(socket), join(workspace.dir, "a.env")].filter(existsSync)).toEqual([]);
});

test("a second Ctrl-C ends a provider whose handler ignores the first", async () => {
  await using server = background([executable, "--debug"]);
  const provider = { address, reattach: await server.reattach() };
  await using workspace = await Workspace.create({ provider, config: job("hang") });
  workspace.spawn("apply", "-auto-approve");
  await started(workspace.dir);
  const presses = setInterval(() => server.child.kill("SIGINT"), 100);
  expect(await server.exited.finally(() => clearInterval(presses))).toBe(1);
  expect(server.output()).toContain("Interrupt again");
});

test("a file with the user's own variables is neither replaced nor removed", async () => {
  await using workspace = await Workspace.create();
  await workspace.write({ ".env": "MINE=1\n" });
  await using server = background([executable, "--debug", "--reattach-file", ".env"], { cwd: workspace.dir });
  expect(await server.exited).toBe(1);
  expect(server.output()).toContain("Cannot write .env: it holds something else");
  expect(await workspace.read(".env")).toBe("MINE=1\n");
});
