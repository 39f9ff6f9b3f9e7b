import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import { cli } from "./cli.ts";
import { nameOf } from "./features.ts";

// CI looks for this test by name, to learn which CLI the suite really ran.
test(`workspaces run ${nameOf(cli)}`, async () => {
  await using workspace = await Workspace.create();
  const { stdout } = await workspace.run("version");
  expect(stdout.split("\n")[0].replace(" v", " ")).toBe(nameOf(cli));
});
