/**
 * Makes one part of a release of `examples/files` here, and one with the linux_arm64 Bun under qemu-user, both as machine
 * code. They must merge, and Terraform must apply with each. The emulator is registered in a namespace of its own, which
 * needs Linux 6.7.
 */
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzip } from "../release/archive.ts";
import { assetNames } from "../release/assets.ts";
import { Workspace, type WorkspaceOptions } from "../src/testing/index.ts";

const root = join(import.meta.dir, "..");
const qemu = Bun.which("qemu-aarch64");
const QEMU_LD_PREFIX = process.env.QEMU_LD_PREFIX ?? "/usr/aarch64-linux-gnu";

if (process.arch !== "x64" || !qemu || !existsSync(QEMU_LD_PREFIX)) {
  console.error(
    "This needs linux_amd64, qemu-aarch64 and an arm64 glibc. On Debian: apt-get install qemu-user libc6-arm64-cross",
  );
  process.exit(1);
}

// The two bytes at 18 of an ELF file name its machine.
const REGISTER = `mount -t binfmt_misc none /proc/sys/fs/binfmt_misc &&
  printf %s ":arm64:M:18:\\xb7\\x00::$0:" > /proc/sys/fs/binfmt_misc/register && exec "$@"`;
const emulated = ["unshare", "--map-root-user", "--mount", "sh", "-c", REGISTER, qemu];

const address = "registry.terraform.io/terrabun/files";
const names = assetNames("files", "1.0.0");
const work = mkdtempSync(join(tmpdir(), "terrabun-qemu-"));
const dist = join(work, "dist");

async function applyWith(options: WorkspaceOptions): Promise<void> {
  const config = 'resource "files_file" "note" {\n path = "note.txt"\n content = "Hello."\n}';
  await using workspace = await Workspace.create({ ...options, config });
  if (options.cliConfig) await workspace.init();
  await workspace.apply();
  assert.equal(await workspace.read("note.txt"), "Hello.");
}

try {
  await Bun.write(join(work, "package.json"), "{}");
  await Bun.$`npm install --force --silent @oven/bun-linux-aarch64@${Bun.version}`.cwd(work);
  const armBun = join(work, "node_modules/@oven/bun-linux-aarch64/bin/bun");
  const release = [
    "src/cli/bin.js",
    "release",
    "examples/files/src/index.ts",
    "--version",
    "1.0.0",
    "--libc",
    "bundled",
    "--aot",
    "--outdir",
    dist,
  ];
  const run = (...command: string[]): Bun.$.ShellPromise =>
    Bun.$`${command}`.cwd(root).env({ ...process.env, QEMU_LD_PREFIX });
  await run(process.execPath, ...release, "--split");
  await run(...emulated, armBun, ...release, "--split");
  await run(process.execPath, ...release, "--merge", dist, "--no-sign", "--target", "linux_amd64", "linux_arm64");
  await run(
    process.execPath,
    "src/cli/bin.js",
    "publish",
    "static",
    "--from",
    dist,
    "--to",
    join(work, "site"),
    "--allow-unsigned",
  );

  const cliConfig = `provider_installation {\nfilesystem_mirror { path = ${JSON.stringify(join(work, "site/mirror"))} }\n}`;
  await applyWith({ provider: { address, version: "1.0.0" }, cliConfig });

  const archive = readFileSync(join(dist, names.zip("linux_arm64")));
  assert.ok(archive.length < 30e6, "The linux_arm64 part fell back to bytecode.");
  const unpacked = join(work, "arm64");
  for (const { name, content } of await unzip(archive)) {
    await Bun.write(join(unpacked, name), content);
    await Bun.$`chmod +x ${join(unpacked, name)}`;
  }
  const executable = join(work, "emulate");
  const line = [...emulated, join(unpacked, names.executable("linux_arm64"))].map(
    (word) => `'${word.replaceAll("'", "'\\''")}'`,
  );
  await Bun.write(executable, `#!/bin/sh\nunset QEMU_LD_PREFIX\nexec ${line.join(" ")}\n`);
  await Bun.$`chmod +x ${executable}`;
  await applyWith({ provider: { address, executable } });
  console.log("The parts merged, and Terraform applied with each; linux_arm64 ran on its bundled loader.");
} finally {
  rmSync(work, { recursive: true, force: true });
}
