import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { Workspace } from "terrabun/testing";
import { launch } from "../../src/client/launch.ts";
import { buildProbe, started, until } from "./support.ts";

const provider = await buildProbe();

/** A process that has ended may linger as a zombie where nothing reaps orphans. */
const isRunning = (pid: number) =>
  /^[^Z]/.test(
    Bun.spawnSync(["ps", "-o", "stat=", "-p", `${pid}`])
      .stdout.toString()
      .trim(),
  );

test("printing on import and a timer left running spoil neither the handshake nor the exit", async () => {
  await using workspace = await Workspace.create({
    provider,
    config: `resource "probe_job" "this" { does = "log" }`,
    env: { TF_LOG: "debug" },
  });
  const { stderr } = await workspace.apply();
  expect(stderr).toContain("probe: importing with");
  expect(stderr).toContain("probe: console.log");
  // Terraform says so when it has to kill a provider that outstays its two seconds.
  expect(stderr).toContain("plugin exited");
  expect(stderr).not.toMatch(/failed to exit gracefully|panic: /);
});

test("with logging off the provider writes nothing, and cleans up on exit", async () => {
  const plugin = await launch(provider.executable, { env: { TF_LOG: undefined, TF_LOG_PROVIDER: undefined } });
  await plugin.v6.getProviderSchema();
  await plugin[Symbol.asyncDispose]();
  expect([plugin.process.exitCode, await plugin.stderr]).toEqual([0, ""]);
  expect(existsSync(dirname(plugin.handshake.address))).toBe(false);
});

test.each(["wait", "hang"])(
  "when Terraform is killed as a create does %p, no process or socket stays",
  async (does) => {
    const config = `
    resource "probe_job" "this" {
      does = "${does}"
      dir  = path.cwd
    }`;
    await using workspace = await Workspace.create({ provider, config });
    const sockets = join(workspace.dir, "s");
    mkdirSync(sockets);
    workspace.env.PLUGIN_UNIX_SOCKET_DIR = sockets;
    const apply = workspace.spawn("apply", "-auto-approve");
    const pid = await started(workspace.dir);
    expect([isRunning(pid), readdirSync(sockets).length]).toEqual([true, 1]);

    apply.kill("SIGKILL");
    await until(() => !isRunning(pid));
    expect(readdirSync(sockets)).toEqual([]);
  },
);

test("it starts at UTC+14, with a temporary directory too long for a socket's path", async () => {
  await using workspace = await Workspace.create({ provider, config: `resource "probe_job" "this" {}` });
  const long = join(workspace.dir, "a".repeat(120), "b".repeat(120));
  mkdirSync(long, { recursive: true });
  Object.assign(workspace.env, { TZ: "Pacific/Kiritimati", TMPDIR: long });
  await workspace.apply();
  expect((await workspace.state()).get("probe_job.this").id).toBe("made");
});
