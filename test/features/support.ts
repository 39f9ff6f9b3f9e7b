import { defineProvider, mux, t } from "terrabun";
import { Workspace } from "terrabun/testing";
import { DEFAULT_HOST } from "../support/cli.ts";

export const PROTOCOLS = [5, 6];

export const id = t.string().computed().stable();

/** Handlers for a resource with an `id` that lives in state alone. */
export const inState = { create: () => ({ id: "id-1" }), read: ({ state }) => state, delete() {} };

/**
 * The provider `demo`, with the definitions that `define` gives. They sit in a mux behind another module, so every
 * test also shows that its calls find their owner and that owner's client.
 */
export function demo(define, settings = {}) {
  const { address = "terrabun/demo", schema, meta } = settings;
  const bystander = defineProvider({ address, schema, meta, configure: () => "the other module's client" });
  const provider = defineProvider({ address, ...settings });
  return mux([
    bystander.module([bystander.resource({ name: "bystander", schema: { id }, ...inState })]),
    provider.module([define(provider)].flat()),
  ]);
}

export const open = (protocol, provider, config?) => Workspace.create({ protocol, provider, config });

/**
 * Plans imports, given as ids by address, and generates their configuration. Terraform 1.16 needs `provider` in such a
 * block, and earlier ones refuse it once the configuration is there, so it is taken out again.
 */
export async function generate(workspace, ids, options = {}) {
  const blocks = (more) => Object.entries(ids).map(([to, id]) => `import {\n${more}  to = ${to}\n  id = "${id}"\n}\n`);
  await workspace.write(['provider "demo" {}\n', ...blocks("  provider = demo\n")].join(""));
  const plan = await workspace.plan({ args: ["-generate-config-out=generated.tf"], ...options });
  await workspace.write(['provider "demo" {}\n', ...blocks("")].join(""));
  return plan;
}

/** Diagnostics as `summary: detail`, by the name of the block that they are about. */
export function byName(diagnostics) {
  const groups = Map.groupBy(diagnostics, ({ address = "" }) =>
    address
      .split(".")
      .at(-1)
      .replace(/^.*\["(.*)"\]$/, "$1"),
  );
  return Object.fromEntries(
    Array.from(groups, ([name, all]) => [name, all.map(({ summary, detail }) => `${summary}: ${detail}`).join("\n")]),
  );
}

export const texts = (diagnostics) => diagnostics.map(({ summary, detail }) => `${summary}: ${detail}`);

/** The raw instance of a resource in the state file, by its name. */
export async function instance(workspace, name) {
  const { resources } = JSON.parse(await workspace.read("terraform.tfstate"));
  return resources.find((resource) => resource.name === name).instances[0];
}

/** Writes a state file as an earlier provider left it. Each entry is `"type.name": instance`. */
export function writeState(workspace, instances, provider = "terrabun/demo") {
  const resources = Object.entries(instances).map(([address, stored]) => ({
    mode: "managed",
    type: address.split(".")[0],
    name: address.split(".")[1],
    provider: `provider["${DEFAULT_HOST}/${provider}"]`,
    instances: [{ schema_version: 0, ...stored }],
  }));
  const state = { version: 4, terraform_version: "1.0.0", serial: 1, lineage: "earlier", resources };
  return workspace.write({ "terraform.tfstate": JSON.stringify(state) });
}
