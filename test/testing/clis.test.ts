/** The kit, where Terraform's releases and OpenTofu differ. */
import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";
import { runAcceptance, Workspace } from "terrabun/testing";
import { folders } from "../release/fixtures.ts";
import { cli, needs } from "../support/cli.ts";
import { acme, failureOf, WEB, web } from "./acme.ts";

const folder = folders(afterAll);

/** The real CLI behind a script, which first runs `lines` of shell. */
function behind(lines) {
  const path = join(folder(), "terraform");
  writeFileSync(path, `#!/bin/sh\n${lines}\nexec '${cli.path}' "$@"\n`, { mode: 0o755 });
  return path;
}

test("a child module gets the test's provider block", () => {
  const demo = defineProvider({
    address: "registry.terraform.io/acme/demo",
    schema: { zone: t.string().default("the default") },
    configure: ({ config }) => config.zone,
  });
  const zone = demo.dataSource({
    name: "zone",
    schema: { name: t.string().computed() },
    read: ({ client }) => ({ name: client }),
  });
  const child = `
    terraform {
      required_providers {
        demo = { source = "acme/demo" }
      }
    }
    data "demo_zone" "a" {}`;
  return runAcceptance({
    provider: demo.module([zone]),
    sharedConfig: `provider "demo" { zone = "the test's" }`,
    steps: [
      {
        config: { "main.tf": `module "child" { source = "./child" }`, "child/main.tf": child },
        expectState: { "module.child.data.demo_zone.a": { name: "the test's" } },
      },
    ],
  });
});

needs("state encryption").test("an encrypted state is read, imported into and destroyed", async () => {
  const { provider, servers } = acme();
  const sharedConfig = `
    terraform {
      encryption {
        key_provider "pbkdf2" "a" {
          passphrase = "sixteen letters or more"
          iterations = 200000
        }
        method "aes_gcm" "a" { keys = key_provider.pbkdf2.a }
        state { method = method.aes_gcm.a }
        plan { method = method.aes_gcm.a }
      }
    }`;
  await runAcceptance({
    provider,
    sharedConfig,
    steps: [
      {
        config: web(`name = "a"`),
        expectState: { [WEB]: { id: "s-1" } },
        check: async ({ workspace }) => expect(await workspace.read("terraform.tfstate")).toContain("encrypted_data"),
      },
      { import: WEB, expectState: { [WEB]: { name: "a" } } },
    ],
  });
  expect(servers.size).toBe(0);

  const broken = runAcceptance({ provider, sharedConfig, steps: [{ config: web(`name = "a"`) }, { config: "{" }] });
  expect(await failureOf(broken)).toStartWith("Step 2 of 2 failed.");
  expect(servers.size).toBe(0);
});

needs("`destroy = false` on a resource").test(
  "a replacement that forgets the old object is a replacement",
  async () => {
    const { provider, servers } = acme();
    await runAcceptance({
      provider,
      steps: [
        { config: web(`name = "a"; lifecycle { destroy = false }`) },
        { before: ({ workspace }) => workspace.run("taint", WEB), expectActions: { [WEB]: "replace" } },
        { config: web(`name = "a"`) },
      ],
    });
    expect([...servers.keys()]).toEqual(["s-1"]);
  },
);

test.each([
  ["as JSON", `[ "$1 $2" = "show -json" ]`],
  ["to people", `[ "$1 $2" = "show tfplan" ]`],
])("a plan that cannot be shown %s fails its step, and is not applied", async (how, condition) => {
  const { provider, servers } = acme();
  const terraform = behind(`if ${condition}; then echo "Failed to marshal plan" >&2; exit 1; fi`);
  const steps = [{ config: web(`name = "a"`), check: () => servers.set("applied", true) }];
  const message = await failureOf(runAcceptance({ provider, terraform, steps }));
  expect(message).toContain(`Terraform cannot show the plan ${how}:`);
  expect(message).toContain("Failed to marshal plan");
  expect(servers.size).toBe(0);
});

test.each([
  [11, "TERRAFORM CRASH"],
  [2, "panic: nil map"],
])("a CLI that crashes with status %d is an error, and never the expected one", async (status, report) => {
  const said = JSON.stringify({ diagnostic: { severity: "error", summary: "Too small", detail: "" } });
  const crashing = (first) => behind(`if [ "$1" = plan ]; then ${first}; echo '${report}' >&2; exit ${status}; fi`);
  await using workspace = await Workspace.create({ terraform: crashing("true") });
  expect((await workspace.plan({ allowErrors: true })).errors).toEqual([
    { severity: "error", summary: "Terraform crashed", detail: `It exited with ${status}.\n\n${report}` },
  ]);
  const steps = [{ config: "", expectError: "Too small" }];
  expect(await failureOf(runAcceptance({ terraform: crashing(`echo '${said}'`), steps }))).toContain(report);
});
