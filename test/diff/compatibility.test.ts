import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { t } from "terrabun";
import { checkCompatibility } from "../../release/compatibility.ts";
import { findPrevious, loadPrevious, schemaFile } from "../../release/previous.ts";
import { formatDescription } from "../../src/diff/index.ts";
import { folders, writeRelease } from "../release/fixtures.ts";
import { described, withThing } from "./support.ts";

const folder = folders(afterAll);
const [wide, narrow] = [{ a: t.string().optional() }, {}].map((schema) => described(withThing(schema)));

const check = (from, to, allow) =>
  checkCompatibility(
    { description: wide, version: from, source: "old.json" },
    { description: narrow, version: to },
    allow,
  );

test.each([
  ["1.2.3", "2.0.0"],
  ["1.2.3", "2.0.0-rc.1"],
  ["1.2.3", "10.1.0"],
  ["0.2.3", "0.3.0"],
  ["0.9.0", "1.0.0"],
  ["0.0.3", "0.0.4"],
  ["2.0.0-rc.1", "2.0.0-rc.2"],
  ["0.3.0-beta", "0.3.0"],
  [undefined, "2.0.0"],
  [undefined, "0.3.0"],
])("from %p, %s announces a breaking change", (from, to) => {
  expect(check(from, to)).toBe(
    `1 breaking change since ${from ?? "old.json"}, as ${to} announces:\n  resource acme_thing\n    a: Removed.`,
  );
});

test.each([
  ["1.2.3", "1.2.4", "2.0.0"],
  ["1.9.0", "1.10.0", "2.0.0"],
  ["1.2.3", "1.3.0-rc.1", "2.0.0"],
  ["1.3.0-rc.1", "1.3.0", "2.0.0"],
  ["0.2.3", "0.2.4", "0.3.0"],
  ["1.2.3", "1.2.3", "2.0.0"],
  [undefined, "1.3.0", "2.0.0"],
])("from %p, %s does not, and %s would", (from, to, advised) => {
  expect(() => check(from, to)).toThrow(
    `a: Removed.\nNothing was released. Undo the change, release it as ${advised}, or`,
  );
  expect(check(from, to, true)).toContain("let through by --allow-breaking");
});

test("any version may add, and what could not be compared is said", () => {
  const previous = { description: { ...narrow, complete: false }, version: "1.0.0", source: "dist" };
  expect(checkCompatibility(previous, { description: wide, version: "1.0.1" })).toMatch(
    /^No breaking change since 1.0.0.\n {2}Not compared: Allowed values/,
  );
});

const dist = folder();
for (const version of ["1.2.0", "1.9.0", "1.10.0", "1.11.0-rc.1", "2.0.0", "0.1.0-rc.1"]) {
  writeFileSync(join(dist, schemaFile("demo", version)), formatDescription(wide));
}
writeFileSync(join(dist, schemaFile("other", "1.10.5")), formatDescription(narrow));

test.each([
  ["2.0.1", "2.0.0"],
  ["2.0.0", "1.10.0"],
  ["1.11.0", "1.10.0"],
  ["1.2.1", "1.2.0"],
  ["0.1.0", "0.1.0-rc.1"],
  ["0.0.1", undefined],
])("the release before %s is %p", async (version, expected) => {
  const found = await findPrevious(dist, { address: "acme/demo", version }, expect.unreachable);
  expect(found?.version).toBe(expected);
  expect(found?.description).toEqual(expected && wide);
});

test("a release that cannot be read here is a warning if it was found, and an error if it was named", async () => {
  const { dir } = await writeRelease(folder(), { targets: ["freebsd_amd64"], key: null });
  const [wanted, warnings] = [{ address: "acme/demo", version: "1.0.1" }, []];
  expect(await findPrevious(dir, wanted, (line) => warnings.push(line))).toBeUndefined();
  expect(warnings).toEqual([expect.stringMatching(/^Not compared with 1.0.0: .* nor a zip for /)]);
  await expect(loadPrevious(dir, wanted)).rejects.toThrow("Add that zip");
  await expect(loadPrevious(dir, { version: "1.0.0" })).rejects.toThrow("nothing before 1.0.0");
  await expect(loadPrevious(dist)).rejects.toThrow("Name the zip of one");
  expect(await findPrevious(join(dir, "none"), wanted, expect.unreachable)).toBeUndefined();
});
