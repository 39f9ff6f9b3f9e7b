import { expect, test } from "bun:test";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { BIN, folders, spawn } from "./cli.ts";

const project = folders();

/** Starts a copy of the launcher where the only Bun is a script that claims `version`, and echoes its arguments. */
async function launchWith(version) {
  const script = `#!/bin/sh\nif [ "$1" = --version ]; then echo ${version}; else shift 2; echo "ran [$1]"; exit 3; fi\n`;
  const folder = project({ "bin.mjs": readFileSync(BIN), ...(version && { "path/bun": script }) });
  if (version) chmodSync(join(folder, "path/bun"), 0o755);
  return spawn(folder, [Bun.which("node"), "bin.mjs", "a b"], { PATH: join(folder, "path") });
}

test.each(["1.3.14", "1.4.4", "0.10.9"])("Bun %s is refused", async (version) => {
  const { code, stdout, stderr } = await launchWith(version);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(new RegExp(`Bun ${version} is too old.*1\\.4\\.5 or later.*bun upgrade`, "s"));
  expect(Bun.semver.satisfies(version, manifest.peerDependencies.bun)).toBe(false);
});

test.each(["1.4.5", "1.4.10", "1.10.0", "2.0.0"])("Bun %s is used", async (version) => {
  expect(await launchWith(version)).toEqual({ code: 3, stdout: "ran [a b]\n", stderr: "" });
  expect(Bun.semver.satisfies(version, manifest.peerDependencies.bun)).toBe(true);
});

test("without Bun, it says how to get it", async () => {
  const { code, stderr } = await launchWith(undefined);
  expect(code).toBe(1);
  expect(stderr).toMatch(/none was found.*npm install --save-dev bun/s);
});
