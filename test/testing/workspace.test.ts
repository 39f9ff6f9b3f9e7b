import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";

test("drives a built executable, and removes its directory", async () => {
  const config = (path) =>
    `resource "files_file" "a" {\n path = "${path}"\n content = "x"\n}\noutput "n" { value = 12345678901234567890123 }`;
  const workspace = await Workspace.create({
    provider: await build("examples/files/src/index.ts"),
    config: config("a"),
  });
  expect(await workspace.apply()).toMatchObject({ actions: { "files_file.a": "create" }, warnings: [] });
  expect(await workspace.outputs()).toEqual({ n: 12345678901234567890123n });
  await workspace.write(config("b"));
  expect((await workspace.plan()).changes["files_file.a"].replacePaths).toEqual([["path"]]);
  await workspace.use((await import("../../examples/files/src/index.ts")).default, 5);
  await workspace.write(`resource "files_file" "a" { path = "x" }`);
  await workspace.close();
  expect(existsSync(workspace.dir)).toBe(false);
});
