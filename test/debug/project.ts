import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { cleanEnvironment } from "../../src/testing/terraform/find.ts";
import { background, ROOT } from "./support.ts";

export const ADDRESS = "registry.terraform.io/acme/live";

export const INDEX = `import { existsSync, writeFileSync } from "node:fs";
import { defineProvider, t } from "terrabun";
import { first } from "./first.ts";
import { second } from "./second.ts";

interface TakesLinesThatJavaScriptLacks {
  readonly unused: true;
}

const live = defineProvider({ address: "acme/live" });
const schema = { text: t.string().computed() };

export default live.module([
  live.dataSource({
    name: "text",
    schema,
    read() {
      const text: string = first + second;
      return { text };
    },
  }),
  live.resource({
    name: "slow",
    schema,
    async create({ signal, checkpoint }) {
      checkpoint({ text: "half" });
      writeFileSync("started", String(process.pid));
      while (!existsSync("go") && !signal.aborted) await Bun.sleep(10);
      // Long enough for a doubled interrupt to make Terraform quit.
      if (signal.aborted) await Bun.sleep(700);
      signal.throwIfAborted();
      return { text: first + second };
    },
    read: ({ state }) => state,
    delete() {},
  }),
]);
`;

export const READ = `
  data "live_text" "this" {}
  output "text" { value = data.live_text.this.text }`;
export const CREATE = `resource "live_slow" "this" {}`;

/** An author's project with a configuration at its root. */
export async function project(config: string) {
  const workspace = await Workspace.create();
  mkdirSync(join(workspace.dir, "node_modules"));
  symlinkSync(ROOT, join(workspace.dir, "node_modules/terrabun"));
  await workspace.write({
    "main.tf": `terraform {\nrequired_providers {\nlive = { source = "acme/live" }\n}\n}\n${config}`,
    "src/index.ts": INDEX,
    "src/first.ts": `export const first = "a";`,
    "src/second.ts": `export const second = "b";`,
  });
  return workspace;
}

/** Saves as many editors do: the old file is replaced by a new one. */
export async function saveAtomically(workspace: Workspace, file: string, text: string) {
  await workspace.write({ [`${file}~`]: text });
  renameSync(join(workspace.dir, `${file}~`), join(workspace.dir, file));
}

/** Starts `terrabun dev` as npm's link does, through Node. */
export function dev(workspace: Workspace, args: string[] = [], options = {}) {
  const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: devNull };
  return background(["node", join(ROOT, "src/cli/bin.js"), "dev", ...args], { cwd: workspace.dir, env, ...options });
}

/** The text that a plan of `READ` shows. */
export async function plannedText(workspace: Workspace) {
  const { stdout, stderr } = await workspace.run("plan");
  return /text = "(.*)"/.exec(stdout)?.[1] ?? stdout + stderr;
}
