/** Builds `examples/files` and takes it through apply, an empty plan and destroy under real Terraform. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { hostTarget } from "../release/targets.ts";
import { cleanEnvironment, findTerraform } from "../src/testing/terraform/find.ts";

const root = join(import.meta.dir, "..");
const { path: terraform, product } = findTerraform();
const host = product === "opentofu" ? "registry.opentofu.org" : "registry.terraform.io";
const work = mkdtempSync(join(tmpdir(), "terrabun-demo-"));
const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: join(work, "demo.tfrc") };

function tf(...args: string[]): void {
  const shown = `${basename(terraform)} ${args.join(" ")}`;
  console.log(`\n$ ${shown}`);
  const { success } = Bun.spawnSync([terraform, ...args], { cwd: work, env, stdio: ["ignore", "inherit", "inherit"] });
  if (!success) throw new Error(`${shown} failed`);
}

const configuration = `terraform {
  required_providers {
    files = { source = "terrabun/files" }
  }
}

resource "files_directory" "site" {
  path = "site"
}

resource "files_file" "greeting" {
  path    = "\${files_directory.site.path}/hello.txt"
  content = "Hello from TypeScript."
}
`;

try {
  // A filesystem mirror in the unpacked layout, since Terraform warns of dev_overrides on every command.
  const outdir = join(work, "mirror", host, "terrabun/files/1.0.0", hostTarget());
  const build = ["build", "examples/files/src/index.ts", "--version", "1.0.0", "--outdir", outdir];
  console.log(`$ terrabun ${build.join(" ")}`);
  const built = await Bun.$`${process.execPath} src/cli/bin.js ${build}`.cwd(root).text();
  console.log(built.split("\n")[0]);
  writeFileSync(env.TF_CLI_CONFIG_FILE, 'provider_installation {\n  filesystem_mirror { path = "mirror" }\n}\n');
  writeFileSync(join(work, "main.tf"), configuration);
  console.log(`\n$ cat main.tf\n${configuration}`);

  await Bun.$`${terraform} init`.cwd(work).env(env).quiet();
  tf("apply", "-auto-approve");
  console.log(`\n$ cat site/hello.txt\n${readFileSync(join(work, "site/hello.txt"), "utf8")}`);
  tf("plan", "-detailed-exitcode");
  tf("destroy", "-auto-approve");
} finally {
  rmSync(work, { recursive: true, force: true });
}
