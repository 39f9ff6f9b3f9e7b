import { afterAll, expect, test } from "bun:test";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Workspace } from "terrabun/testing";
import { folders } from "../release/fixtures.ts";
import { build } from "../support/build.ts";
import { cli } from "../support/cli.ts";

const ENTRY = join(import.meta.dir, "providers/locking.ts");
const folder = folders(afterAll);
const missing = () => join(folder(), "missing");

function readOnly() {
  const path = join(folder(), "read-only");
  mkdirSync(path, { mode: 0o500 });
  return path;
}

/** Root may write to a read-only directory, so it runs the CLI without that privilege. */
function unprivilegedCli() {
  if (process.getuid() !== 0) return cli.path;
  const path = join(folder(), "terraform");
  const drop = "setpriv --bounding-set=-dac_override --inh-caps=-dac_override";
  writeFileSync(path, `#!/bin/sh\nexec ${drop} '${cli.path}' "$@"\n`, { mode: 0o755 });
  return path;
}

function plainFile() {
  const path = join(folder(), "file");
  writeFileSync(path, "");
  return path;
}

/** Two aliases, and so two processes, each add three lines to one list. It gives the directories of the locks they held. */
async function lockedIn(env, settingsOfB = "") {
  const lines = (alias) => `
    resource "locking_line" "${alias}" {
      count    = 3
      provider = locking.${alias}
      text     = "${alias}\${count.index}"
    }`;
  await using workspace = await Workspace.create({
    provider: await build(ENTRY),
    terraform: unprivilegedCli(),
    env: { PLUGIN_UNIX_SOCKET_DIR: undefined, TMPDIR: undefined, TMP: undefined, TEMP: undefined, ...env },
    config: `
      provider "locking" { alias = "a" }
      provider "locking" {
        alias = "b"
        ${settingsOfB}
      }
      ${lines("a")}
      ${lines("b")}`,
  });
  await workspace.write({ list: "" });
  await workspace.apply();

  const list = await workspace.read("list");
  expect(list.trim().split("\n").sort()).toEqual(["a0", "a1", "a2", "b0", "b1", "b2"]);

  const { resources } = await workspace.state();
  const locks = new Set(Object.values(resources).map(({ values }) => values.lock_file));
  return [...locks].map(dirname);
}

test.each([
  ["missing", missing],
  ["read-only", readOnly],
  ["usable", folder],
])("locks go in PLUGIN_UNIX_SOCKET_DIR when TMPDIR is %s, and none is left", async (_, temporary) => {
  const chosen = folder();
  expect(await lockedIn({ PLUGIN_UNIX_SOCKET_DIR: chosen, TMPDIR: temporary() })).toEqual([chosen]);
  expect(readdirSync(chosen)).toEqual([]);
});

test("locks pass over each directory that cannot be used, as the socket does", async () => {
  const TEMP = folder();
  expect(await lockedIn({ TMPDIR: readOnly(), TMP: plainFile(), TEMP })).toEqual([TEMP]);
  expect(await lockedIn({ TMPDIR: missing() })).toEqual(["/tmp"]);
});

test("over TCP, which needs no socket, locks pass over a missing PLUGIN_UNIX_SOCKET_DIR", async () => {
  const TMPDIR = folder();
  expect(await lockedIn({ TERRABUN_NETWORK: "tcp", PLUGIN_UNIX_SOCKET_DIR: missing(), TMPDIR })).toEqual([TMPDIR]);
});

test("an alias that changes its own TMPDIR still shares its locks with the rest", async () => {
  const TMPDIR = folder();
  expect(await lockedIn({ TMPDIR }, `tmpdir = "${folder()}"`)).toEqual([TMPDIR]);
});
