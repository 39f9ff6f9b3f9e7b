import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { folders } from "../../test/release/fixtures.ts";
import { BUILD_NAMES, launcher } from "./launcher.ts";

const folder = folders(afterAll);
const [glibc, musl, alpine] = ["lib64/ld-linux-x86-64.so.2", "lib/ld-musl-x86_64.so.1", "etc/alpine-release"];

test.each([
  ["Debian", [glibc], "glibc"],
  ["Debian with musl installed", [glibc, musl], "glibc"],
  ["Alpine", [musl, alpine], "musl"],
  ["Alpine with gcompat", [glibc, musl, alpine], "musl"],
  ["another musl system", [musl], "musl"],
])("on %s it becomes the right build", async (_, present, libc) => {
  const root = join(folder(), "a $b 'c'");
  for (const file of present) await Bun.write(join(root, "system", file), "");
  for (const [kind, name] of Object.entries(BUILD_NAMES)) {
    writeFileSync(join(root, name), `#!/bin/sh\necho "${kind} $$ $1"`, { mode: 0o755 });
  }
  // The script looks at a pretend root.
  writeFileSync(join(root, "start"), launcher("linux_amd64").replaceAll("-e /", "-e system/"), { mode: 0o755 });
  const { stdout, pid } = Bun.spawnSync([join(root, "start"), "two words"], { cwd: root, env: { PATH: "" } });
  expect(stdout.toString()).toBe(`${libc} ${pid} two words\n`);
});
