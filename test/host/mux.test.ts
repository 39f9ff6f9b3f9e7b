import { expect, test } from "bun:test";
import { Workspace } from "../../src/testing/index.ts";
import { build } from "../support/build.ts";
import { ECHO } from "./echo.ts";

test.each([5, 6])("two entry files serve one provider on protocol %d, each with its own client", async (protocol) => {
  const provider = await build([ECHO, "test/host/providers/second.ts"], { protocol });
  await using workspace = await Workspace.create({ provider });
  await workspace.write(`
    provider "echo" { greeting = "hi" }
    data "echo_client" "a" {}
    resource "echo_text" "a" {
      text   = "a"
      limits = { soft = 1 }
    }`);
  await workspace.apply();
  const state = await workspace.state();
  expect(state.get("echo_text.a")).toMatchObject({ client: "first hi", limits: { soft: 1, hard: null } });
  expect(state.get("data.echo_client.a").client).toBe("second hi");
  expect((await workspace.plan()).empty).toBe(true);
});
