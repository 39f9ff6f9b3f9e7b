/** The provider of the gRPC scenarios under the real CLI: the newer features through a compiled executable. */
import { expect, test } from "bun:test";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";
import { needs } from "../support/cli.ts";

const PROVIDER = `provider "lab" { root = "api" }\n`;
const WEB = `resource "lab_machine" "web" { name = "web" }\n`;

const open = async (config) => Workspace.create({ provider: await build("test/grpc/provider/index.ts"), config });

/** A workspace whose API has the machine `m-web`, and whose state has nothing. */
async function withUnmanagedMachine() {
  const workspace = await open(PROVIDER + WEB);
  await workspace.apply();
  await workspace.write({ "terraform.tfstate": null, "main.tf": PROVIDER });
  return workspace;
}

test("a provider with all of these features works on any Terraform", async () => {
  await using workspace = await withUnmanagedMachine();
  await workspace.write(`${PROVIDER + WEB}import {\n  to = lab_machine.web\n  id = "north/m-web"\n}`);
  expect((await workspace.apply()).actions).toEqual({ "lab_machine.web": "import" });
});

needs("identity").test("import by identity, which is stored and upgraded", async () => {
  await using workspace = await withUnmanagedMachine();
  await workspace.write(`${PROVIDER + WEB}import {\n  to = lab_machine.web\n  identity = { id = "m-web" }\n}`);
  expect((await workspace.apply()).actions).toEqual({ "lab_machine.web": "import" });
  const stored = async () => JSON.parse(await workspace.read("terraform.tfstate"));
  const current = { identity_schema_version: 2, identity: { zone: "north", id: "m-web" } };
  const state = await stored();
  expect(state.resources[0].instances[0]).toMatchObject(current);

  Object.assign(state.resources[0].instances[0], { identity_schema_version: 1, identity: { path: "north/m-web" } });
  await workspace.write({ "terraform.tfstate": JSON.stringify(state) });
  await workspace.apply();
  expect((await stored()).resources[0].instances[0]).toMatchObject(current);
});

needs("queries").test("a query lists objects and generates their configuration", async () => {
  await using workspace = await withUnmanagedMachine();
  await workspace.write({
    "main.tfquery.hcl": `
      list "lab_machine" "all" {
        provider = lab
        limit    = 10
        config { prefix = "m-w" }
      }`,
  });
  const query = await workspace.run("query", "-generate-config-out=generated.tf");
  expect(query).toMatchObject({ code: 0, stdout: expect.stringContaining("Machine web") });
  expect(Object.values((await workspace.plan()).actions)).toEqual(["import"]);
});

needs("actions").test("an action runs on an event and on request, and shows its progress", async () => {
  await using workspace = await open(`${PROVIDER}
    action "lab_restart" "web" {
      config { steps = 3 }
    }
    resource "lab_machine" "web" {
      name = "web"
      lifecycle {
        action_trigger {
          events  = [after_create]
          actions = [action.lab_restart.web]
        }
      }
    }`);
  expect((await workspace.apply()).stdout).toContain("step 3");
  await workspace.apply({ args: ["-invoke=action.lab_restart.web"] });
  expect(await workspace.read("api/events")).toBe("created m-web\nrestarting\nrestarting\n");
});

needs("deferral").test("a read is deferred until the provider is known", async () => {
  await using workspace = await withUnmanagedMachine();
  await workspace.write(`
    resource "terraform_data" "root" { input = "api" }
    provider "lab" { root = terraform_data.root.output }
    data "lab_machine" "web" { id = "m-web" }`);
  await workspace.apply({ args: ["-allow-deferral"] });
  expect(Object.keys((await workspace.state()).resources)).toEqual(["terraform_data.root"]);
  await workspace.apply({ args: ["-allow-deferral"] });
  expect((await workspace.state()).get("data.lab_machine.web").name).toBe("web");
});

needs("state stores").test("a state store keeps each workspace's state", async () => {
  await using workspace = await open(`
    terraform {
      required_providers {
        lab = { source = "terrabun/lab" }
      }
      state_store "lab_folder" {
        ${PROVIDER}
        path = "states"
      }
    }
    ${PROVIDER + WEB}`);
  workspace.env.TF_ENABLE_PLUGGABLE_STATE_STORAGE = "1";
  await workspace.init();
  expect((await workspace.run("workspace", "new", "prod")).code).toBe(0);
  await workspace.apply();
  expect(await workspace.read(join("states", "prod.tfstate"))).toContain("m-web");
  expect((await workspace.plan()).empty).toBeTrue();
});
