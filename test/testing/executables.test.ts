import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";
import { runAcceptance, Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";
import { needs } from "../support/cli.ts";
import { failureOf } from "./acme.ts";

const keys = defineProvider({ address: "example.com/test/keys" });
const current = keys.module([
  keys.resource({
    name: "key",
    version: 1,
    upgrades: { 0: ({ state }) => ({ label: state.title }) },
    schema: { label: t.string() },
    create() {},
    read: ({ state }) => state,
    delete() {},
  }),
]);
const built = () => build("test/testing/old-release.ts");

test("a step runs under a release that `terraform init` installs, and the next upgrades its state", async () => {
  const { address, executable } = await built();
  await using mirror = await Workspace.create();
  const folder = join(mirror.dir, address, "1.0.0", mirror.terraform.platform);
  mkdirSync(folder, { recursive: true });
  symlinkSync(executable, join(folder, "terraform-provider-keys"));

  await runAcceptance({
    provider: current,
    cliConfig: `provider_installation {\n filesystem_mirror { path = ${JSON.stringify(mirror.dir)} }\n}`,
    steps: [
      { provider: { address, version: "1.0.0" }, config: `resource "keys_key" "a" { title = "x" }` },
      {
        config: `resource "keys_key" "a" { label = "x" }`,
        expectActions: {},
        check: ({ state }) => expect(state.resources["keys_key.a"].schemaVersion).toBe(1),
      },
    ],
  });
});

test("an executable works in a configuration that needs `terraform init`", async () => {
  const source = `terraform {\n required_providers {\n keys = { source = "example.com/test/keys" }\n }\n}`;
  const config = {
    "main.tf": `module "inner" { source = "./inner" }`,
    "inner/main.tf": `${source}\nresource "keys_key" "a" { title = "x" }`,
  };
  await runAcceptance({
    provider: await built(),
    steps: [{ config, expectWarnings: [], expectState: { "module.inner.keys_key.a": { title: "x" } } }],
  });
});

const key = (more = "") =>
  `resource "keys_key" "a" {\n title = "public"\n pin = "z9"\n seed = "only-written"\n ${more}\n}`;

needs("write-only attributes").test.each([
  ["a diff", { config: key(), expectState: { "keys_key.a": { secret: "wrong-guess", pin: "z8" } } }],
  ["a check", { config: key(), check: ({ state }) => expect(state.get("keys_key.a").secret).toBe("") }],
  ["an invalid configuration", { config: key('pin = "z7" oops') }],
])("the failure of %s shows no secret, though the provider is another process", async (_, step) => {
  const message = await failureOf(runAcceptance({ provider: await built(), steps: [step] }));
  expect(message).toContain('title = "public"');
  expect(message).not.toMatch(/z\d|only-written|made-by-the-api|wrong-guess/);
});
