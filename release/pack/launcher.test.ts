import { afterAll, expect, test } from "bun:test";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folders } from "../../test/release/fixtures.ts";
import { BUILD_NAMES, bundledLauncher, launcher } from "./launcher.ts";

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

const libraries = (folder) => [`${folder}/libc.so.6`, `${folder}/libdl.so.2`];

test.each([
  ["Debian", [glibc, ...libraries("lib/x86_64-linux-gnu")], "system"],
  ["Fedora", [glibc, ...libraries("lib64")], "system"],
  ["Alpine", [musl], "bundled"],
  ["Alpine with gcompat", [glibc, musl, ...libraries("lib64")], "bundled"],
  ["NixOS, whose loader is a stand-in", [glibc], "bundled"],
  ["a system with only part of glibc", [glibc, "lib64/libc.so.6"], "bundled"],
])("on %s a bundled zip uses the right loader", async (_, present, expected) => {
  const root = join(folder(), "a $b 'c'");
  for (const file of present) await Bun.write(join(root, "system", file), "");
  for (const [name, kind] of [
    [BUILD_NAMES.glibc, "system"],
    ["lib/ld-linux-x86-64.so.2", "bundled"],
  ]) {
    await Bun.write(join(root, name), `#!/bin/sh\nfor last; do :; done; echo "${kind} $$ $last"`);
    chmodSync(join(root, name), 0o755);
  }
  const script = bundledLauncher("linux_amd64", ["libc.so.6", "libdl.so.2"]).replace(/ (?=\/(?:lib|usr))/g, " system");
  writeFileSync(join(root, "start"), script, { mode: 0o755 });
  const { stdout, pid } = Bun.spawnSync(["./start", "two words"], { cwd: root, env: { PATH: "" } });
  expect(stdout.toString()).toBe(`${expected} ${pid} two words\n`);
});
