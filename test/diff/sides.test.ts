/** One provider must give one schema, however it is read. */
import { afterAll, expect, test } from "bun:test";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { zip } from "../../release/archive.ts";
import { assetNames } from "../../release/assets.ts";
import { formatChecksums, sha256 } from "../../release/checksums.ts";
import { loadPrevious } from "../../release/previous.ts";
import { hostTarget } from "../../release/targets.ts";
import { compareDescriptions, describeModules } from "../../src/diff/index.ts";
import { folders } from "../release/fixtures.ts";
import { build } from "../support/build.ts";
import { has } from "../support/cli.ts";
import { described, linesOf } from "./support.ts";

const folder = folders(afterAll);
const LAB = "test/grpc/provider/index.ts";
const moduleAt = async (entry) => (await import(join("../..", entry))).default;

const differences = (a, b) => [...linesOf(compareDescriptions(a, b)), ...linesOf(compareDescriptions(b, a))];
const expectAlike = (a, b) => expect(differences(a, b)).toEqual([]);

/** A CLI without write-only attributes prints one as any other, and nothing in its JSON shows that. */
const UNSEEN_PASSWORD = has("write-only attributes")
  ? []
  : [
      "configuration password_wo: It is now write-only, so it reads as null.",
      "configuration password_wo: It is no longer write-only, so it takes no ephemeral value.",
    ];

/** A provider that does not know `--schema`, as one in Go or from the first release. */
const withoutFlags = (executable, protocol = "5,6") =>
  `#!/bin/sh\n[ $# = 0 ] || exit 2\nPLUGIN_PROTOCOL_VERSIONS=${protocol} exec '${executable}'\n`;

function program(text) {
  const path = join(folder(), "terraform-provider-lab_v1.4.0_x5");
  writeFileSync(path, text, { mode: 0o755 });
  return path;
}

test("a built provider describes itself as its modules do", async () => {
  const expected = described(await moduleAt(LAB));
  expect((await loadPrevious((await build(LAB)).executable)).description).toEqual(expected);
  expect(await describeModules([join(import.meta.dir, "../..", LAB)])).toEqual(expected);
});

test.each([5, 6])("any other executable is asked as Terraform asks, on protocol %p", async (protocol) => {
  const { description, version } = await loadPrevious(program(withoutFlags((await build(LAB)).executable, protocol)));
  const own = described(await moduleAt(LAB));
  // Protocol 5 has no state stores.
  expectAlike(description, { ...own, sections: { ...own.sections, ...(protocol === 5 && { stateStore: {} }) } });
  expect(version).toBe("1.4.0");
  expect(compareDescriptions(description, own).uncompared).toEqual([expect.stringContaining("the old side has only")]);
});

test.each([
  [LAB, UNSEEN_PASSWORD],
  ["examples/cafe/src/index.ts", UNSEEN_PASSWORD],
  ["examples/files/src/index.ts", []],
])("Terraform's JSON of %s", async (entry, expected) => {
  const provider = await moduleAt(entry);
  await using workspace = await Workspace.create({ provider, config: "" });
  await workspace.init();
  const path = join(folder(), "schema.json");
  writeFileSync(path, (await workspace.run("providers", "schema", "-json")).stdout);
  const [{ description }, own] = [await loadPrevious(path), described(provider)];
  expect(differences(description, own)).toEqual(expected);
  const removed = compareDescriptions(description, { ...own, sections: { ...own.sections, resource: {} } });
  expect(removed.changes.map(({ name }) => name)).toEqual(Object.keys(own.sections.resource));
});

test("a release without a schema beside it is unpacked and asked, unless its zip is not the listed one", async () => {
  const [dir, names] = [folder(), assetNames("lab", "1.0.0")];
  const content = Buffer.from(withoutFlags((await build(LAB)).executable));
  const archive = await zip([{ name: names.executable(hostTarget()), content, executable: true }]);
  const file = names.zip(hostTarget());
  writeFileSync(join(dir, file), archive);
  writeFileSync(join(dir, names.checksums), formatChecksums(new Map([[file, sha256(archive)]])));
  const { description, version } = await loadPrevious(dir);
  expect(version).toBe("1.0.0");
  expectAlike(description, described(await moduleAt(LAB)));
  writeFileSync(join(dir, names.checksums), formatChecksums(new Map([[file, sha256("other")]])));
  await expect(loadPrevious(dir)).rejects.toThrow("so it was not run");
});

test("a program that is no provider, or may not be run, says so, and never sees the signing key", async () => {
  const path = program('#!/bin/sh\necho "key=$GPG_PRIVATE_KEY." | tee -a "$0.log"\n');
  const { GPG_PRIVATE_KEY } = process.env;
  process.env.GPG_PRIVATE_KEY = "secret";
  const failure = await loadPrevious(path).catch((error) => error.message);
  if (GPG_PRIVATE_KEY === undefined) delete process.env.GPG_PRIVATE_KEY;
  else process.env.GPG_PRIVATE_KEY = GPG_PRIVATE_KEY;
  expect(failure).toMatch(/gave no schema.*did not shake hands/);
  expect(readFileSync(`${path}.log`, "utf8")).toBe("key=.\nkey=.\n");
  chmodSync(path, 0o644);
  await expect(loadPrevious(path)).rejects.toThrow("chmod +x");
});
