/** Cross-compiles `examples/files` for linux_arm64 and has Terraform plan with it under qemu-user. */
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { platformOf } from "../release/binary/executable.ts";
import { Workspace } from "../src/testing/index.ts";

const root = join(import.meta.dir, "..");
const QEMU_LD_PREFIX = process.env.QEMU_LD_PREFIX ?? "/usr/aarch64-linux-gnu";

if (!Bun.which("qemu-aarch64") || !existsSync(QEMU_LD_PREFIX)) {
  console.error("This needs qemu-aarch64 and an arm64 glibc. On Debian: apt-get install qemu-user libc6-arm64-cross");
  process.exit(1);
}

const work = mkdtempSync(join(tmpdir(), "terrabun-qemu-"));

try {
  const build = ["build", "examples/files/src/index.ts", "--target", "linux_arm64", "--outdir", work];
  await Bun.$`${process.execPath} src/cli/bin.js ${build}`.cwd(root);
  const PROVIDER = join(work, "terraform-provider-files");
  assert.equal(platformOf(readFileSync(PROVIDER))?.target, "linux_arm64");

  const executable = join(work, "emulate");
  writeFileSync(executable, '#!/bin/sh\nexec qemu-aarch64 "$PROVIDER"\n', { mode: 0o755 });
  await using workspace = await Workspace.create({
    provider: { address: "registry.terraform.io/terrabun/files", executable },
    env: { PROVIDER, QEMU_LD_PREFIX },
  });
  await workspace.write({
    "original.txt": "Hello from ARM.",
    "main.tf": `
      data "files_file" "original" { path = "original.txt" }
      resource "files_file" "copy" {
        path    = "copy.txt"
        content = data.files_file.original.content
      }`,
  });
  const { actions, changes } = await workspace.plan();
  assert.equal(changes["files_file.copy"]?.after?.content, "Hello from ARM.");
  console.log("The linux_arm64 build planned under qemu-user:", actions);
} finally {
  rmSync(work, { recursive: true, force: true });
}
