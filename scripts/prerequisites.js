// Runs under Node or Bun before anything is installed: gets the dependencies, and checks for Terraform.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** @type {(command: string, stdio?: "ignore" | "inherit") => boolean} */
const succeeds = (command, stdio = "ignore") =>
  spawnSync(command, { cwd: root, shell: true, stdio, env: { ...process.env, CHECKPOINT_DISABLE: "1" } }).status === 0;

if (!process.env.TF_ACC_TERRAFORM_PATH && !succeeds("terraform version") && !succeeds("tofu version")) {
  console.error("Terraform is not on PATH. Install it from https://developer.hashicorp.com/terraform/install");
  console.error("(or OpenTofu, from https://opentofu.org/docs/intro/install/) and run this again.");
  process.exit(1);
}

if (!existsSync(`${root}node_modules/bun/package.json`)) {
  const install = succeeds("npm --version") ? "npm ci --include=dev" : "bun install --no-save";
  if (!succeeds(install, "inherit")) process.exit(1);
}
