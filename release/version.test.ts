import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { folders } from "../test/release/fixtures.ts";
import { parseVersion, versionFromGit } from "./version.ts";

const folder = folders(afterAll);

test.each([
  ["v1.2.3\r\n", "1.2.3"],
  ["refs/tags/v0.1.0-beta.1", "0.1.0-beta.1"],
])("reads %p", (text, version) => {
  expect(parseVersion(text)).toBe(version);
});

test.each(["", "1.2", "01.2.3", "1.2.3-", "1.2.3-rc.01", "1.2.3+build", "1.2.3/../x"])("refuses %p", (text) => {
  expect(() => parseVersion(text)).toThrow("is not a version");
});

test("the tag of a clean commit is the version", () => {
  const cwd = folder();
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgSign=false", "tag.gpgSign=false"];
  const git = (...args) => Bun.spawnSync(["git", ...settings.flatMap((setting) => ["-c", setting]), ...args], { cwd });
  expect(() => versionFromGit(cwd)).toThrow("Pass --version");
  writeFileSync(join(cwd, "file"), "one");
  for (const command of ["init", "add file", "commit -m one", "tag latest", "tag v1.0.0-rc.1"])
    git(...command.split(" "));
  expect(versionFromGit(cwd)).toBe("1.0.0-rc.1");
  git("tag", "v1.0.0");
  expect(versionFromGit(cwd)).toBe("1.0.0");
  writeFileSync(join(cwd, "file"), "two");
  expect(() => versionFromGit(cwd)).toThrow("Files have changed since v1.0.0");
  git("tag", "v2.0.0");
  expect(() => versionFromGit(cwd)).toThrow("Choose one with --version");
  git("commit", "-am", "two");
  expect(() => versionFromGit(cwd)).toThrow("Pass --version");
});
