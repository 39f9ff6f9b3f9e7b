import { afterAll, expect, test } from "bun:test";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folders, writeRelease } from "../test/release/fixtures.ts";
import { findLeftovers, moveIn } from "./outdir.ts";
import { verifyRelease } from "./verify.ts";

const folder = folders(afterAll);

test("releasing a version again removes only what the earlier run wrote for it", async () => {
  const location = await writeRelease(folder());
  const { dir, names } = location;
  await writeRelease(dir, { version: "1.0.0-rc.1" });
  writeFileSync(join(dir, "notes.txt"), "mine");
  const before = readdirSync(dir);
  const staged = await writeRelease(folder(), { targets: ["linux_amd64"], key: null });
  moveIn(staged.dir, dir, findLeftovers(dir, names, [names.zip("linux_amd64")]));
  const after = readdirSync(dir);
  expect(before.filter((file) => !after.includes(file)).sort()).toEqual([names.signature, names.zip("darwin_arm64")]);
  expect((await verifyRelease(location, { allowUnsigned: true })).packages).toHaveLength(1);
});

test("a zip from elsewhere stops the run instead of being deleted", async () => {
  const { dir, names } = await writeRelease(folder());
  writeFileSync(join(dir, names.zip("darwin_arm64")), "notarized since");
  expect(() => findLeftovers(dir, names, [names.zip("linux_amd64")])).toThrow("darwin_arm64.zip would pass for part");
});
