import { expect, test } from "bun:test";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";
import { findTerraform, Workspace } from "terrabun/testing";
import { acme, WEB, web } from "./acme.ts";

test("reads diagnostics, plans and state, and cleans up", async () => {
  const workspace = await Workspace.create({ provider: acme().provider, config: web(`name = "é"; size = "huge"`) });
  expect((await workspace.validate({ allowErrors: true })).errors).toMatchObject([
    { severity: "error", address: WEB, file: "main.tf", line: 3, source: 'size = "huge"', highlight: '"huge"' },
  ]);
  await expect(workspace.apply()).rejects.toThrow(/apply failed:\s+Error: .*\n.*main.tf line 3: size = "huge"/);

  await workspace.write(web(`name = "a"`));
  expect(await workspace.apply()).toMatchObject({ actions: { [WEB]: "create" }, warnings: [] });
  await workspace.write(web(`name = "a"; zone = "south"`));
  const { empty, changes } = await workspace.plan();
  expect(empty).toBe(false);
  expect(changes[WEB]).toMatchObject({
    actions: ["delete", "create"],
    before: { zone: "north" },
    after: { zone: "south" },
    afterUnknown: { id: true },
    replacePaths: [["zone"]],
  });
  const state = await workspace.state();
  expect(() => state.get("acme_server.db")).toThrow(`The state has no acme_server.db. It has: ${WEB}.`);

  await workspace.close();
  expect(existsSync(workspace.dir)).toBe(false);
});

test("gives numbers exactly, and tells a dynamic value from an object that looks like one", async () => {
  const provider = defineProvider({ address: "example.com/test/echo" });
  const schema = { any: t.dynamic(), pair: t.map(t.string()) };
  await using workspace = await Workspace.create({
    provider: provider.module([provider.dataSource({ name: "it", schema, read: () => ({}) })]),
    config: `
      data "echo_it" "a" {
        for_each = toset(["x"])
        any      = [9007199254740993, 0.1, 0.12345678901234567890123]
        pair     = { type = "string", value = "v" }
      }`,
  });
  await workspace.apply();
  expect((await workspace.state()).get('data.echo_it.a["x"]')).toEqual({
    any: [9007199254740993n, 0.1, "0.12345678901234567890123"],
    pair: { type: "string", value: "v" },
  });
});

test("leaves out the ambient TF_ variables, and follows the state to another backend", async () => {
  await using workspace = await Workspace.create({
    env: { TF_VAR_b: "given" },
    config: `
      terraform {
        backend "local" { path = "other.tfstate" }
      }
      variable "a" { default = "default" }
      variable "b" {}
      output "both" { value = [var.a, var.b] }`,
  });
  await workspace.init();
  const before = { ...process.env };
  const ambient = { TF_VAR_a: "ambient", TF_CLI_ARGS: "-nonsense", TF_WORKSPACE: "other" };
  Object.assign(process.env, ambient);
  const running = workspace.spawn("apply", "-auto-approve");
  for (const name of Object.keys(ambient)) delete process.env[name];
  Object.assign(process.env, before);

  await running.waitFor("Apply complete!");
  await expect(running.waitFor("never")).rejects.toThrow("exited with 0 before it printed never");
  expect(await workspace.outputs()).toEqual({ both: ["default", "given"] });
});

test("names the cause when it cannot start", async () => {
  const { provider } = acme();
  expect(() => findTerraform("no-such-terraform")).toThrow("names no-such-terraform, which is not an executable");
  expect(() => findTerraform("echo")).toThrow("is neither Terraform nor OpenTofu");
  for (const [source, message] of [
    [{ address: "a/b", executable: "missing" }, "Run `terrabun build` first"],
    [{ address: "a/b", reattach: undefined }, "The `reattach` of a/b is not a JSON object"],
    [{ address: "a/b", reattach: "TF_REATTACH_PROVIDERS='{}'" }, "without its name and quotes"],
    [{ address: "a/b", reattach: "null" }, "is not a JSON object"],
    [[provider, provider], "Two providers are named acme"],
    [defineProvider({ address: "a/b" }), "expected a provider module"],
  ]) {
    await expect(Workspace.create({ provider: source })).rejects.toThrow(message);
  }
});

test("serves a module over the protocol that was asked for", async () => {
  const provider = defineProvider({ address: "a/b", schema: { login: t.object({ user: t.string() }) } }).module([]);
  await using workspace = await Workspace.create({ provider });
  const schema = async () => (await workspace.run("providers", "schema", "-json")).stdout;
  expect(await schema()).toContain('"login":{"nested_type"');
  await workspace.use(provider, 5);
  expect(await schema()).toContain('"login":{"type"');
});

test("gates by product and version", async () => {
  await using workspace = await Workspace.create();
  const path = join(workspace.dir, "tofu");
  writeFileSync(path, '#!/bin/sh\nprintf "OpenTofu v1.11.0-beta1\\non linux_arm64\\n"', { mode: 0o755 });
  const tofu = findTerraform(path);
  expect(tofu).toMatchObject({ product: "opentofu", version: "1.11.0-beta1", platform: "linux_arm64" });
  const gates = [{ opentofu: ">=1.11" }, { opentofu: ">=1.12" }, { terraform: ">=1" }];
  expect(gates.map(tofu.satisfies)).toEqual([true, false, false]);
});

test("TF_ACC_TERRAFORM_PATH beats the PATH, and the option beats both", () => {
  const { path } = findTerraform();
  const before = { ...process.env };
  process.env.TF_ACC_TERRAFORM_PATH = "no-such-terraform";
  try {
    expect(() => findTerraform()).toThrow("TF_ACC_TERRAFORM_PATH names no-such-terraform");
    expect(findTerraform(path).path).toBe(path);
  } finally {
    delete process.env.TF_ACC_TERRAFORM_PATH;
    Object.assign(process.env, before);
  }
});
