import { expect, test } from "bun:test";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { waitFor } from "terrabun";
import { findTerraform, Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";
import { PROTOCOLS } from "./support.ts";

/** A Terraform that leads a process group of its own, as it does when a shell starts it. */
async function groupLeader() {
  const folder = await mkdtemp(join(tmpdir(), "terrabun-leader-"));
  const path = join(folder, "terraform");
  await writeFile(path, "#!/usr/bin/env perl\nsetpgrp;\nexec { $ENV{LEADER} } $ENV{LEADER}, @ARGV;\n", { mode: 0o755 });
  process.env.LEADER = (await findTerraform()).path;
  return {
    path,
    async [Symbol.asyncDispose]() {
      delete process.env.LEADER;
      await rm(folder, { recursive: true });
    },
  };
}

test.skipIf(process.platform === "win32").each(PROTOCOLS)(
  "Ctrl-C on protocol %d aborts slow creates, saves their checkpoints and leaves no process",
  async (protocol) => {
    await using terraform = await groupLeader();
    await using workspace = await Workspace.create({
      provider: await build("test/features/slow-provider.ts", { protocol }),
      terraform: terraform.path,
      config: `resource "slow_server" "a" { name = "a" }\nresource "slow_server" "b" { name = "b" }`,
    });
    const events = async () => (await workspace.read("events").catch(() => "")).trim().split("\n");
    const apply = workspace.spawn("apply", "-auto-approve");
    await waitFor(async () => (await events()).length === 2, { timeout: "1m", delay: 10, maxDelay: 50 });
    const provider = Number((await events())[0].split(" ")[1]);

    // A terminal sends it to the whole group, so the provider gets it too.
    process.kill(-apply.pid, "SIGINT");
    const { code, stderr } = await apply.exited;
    expect([code, stderr.match(/Error: Interrupted/g)?.length]).toEqual([1, 2]);
    expect((await events()).slice(2).sort()).toEqual(["aborted a", "aborted b"]);
    expect((await workspace.state()).resources).toMatchObject({
      "slow_server.a": { tainted: true, values: { id: "id-a" } },
      "slow_server.b": { tainted: true, values: { id: "id-b" } },
    });
    for (const target of [provider, -apply.pid]) expect(() => process.kill(target, 0)).toThrow("ESRCH");
  },
);

test.skipIf(process.platform === "win32")(
  "a create outlives a hang-up that Terraform ignores, as under nohup, and a stray error that cannot be printed",
  async () => {
    await using workspace = await Workspace.create({
      provider: await build("test/features/slow-provider.ts", { protocol: 6 }),
      config: 'resource "slow_survivor" "a" {}',
    });
    expect((await workspace.apply()).warnings).toMatchObject([{ summary: "Uncaught error in the provider" }]);
    expect((await workspace.state()).get("slow_survivor.a")).toEqual({ id: "made" });
  },
);
