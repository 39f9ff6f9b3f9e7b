/** Builds `examples/files` and takes it through apply, an empty plan and destroy under real Terraform. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { cleanEnvironment, findTerraform } from "../src/testing/terraform/find.ts";

const root = join(import.meta.dir, "..");
const terraform = findTerraform().path;
const work = mkdtempSync(join(tmpdir(), "terrabun-demo-"));
const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: join(work, "demo.tfrc") };

function run(shown: string, command: string[], cwd = work): void {
  console.log(`\n$ ${shown}`);
  const { success } = Bun.spawnSync(command, { cwd, env, stdio: ["ignore", "inherit", "inherit"] });
  if (!success) throw new Error(`${shown} failed`);
}

const tf = (...args: string[]): void =>
  run(`${basename(terraform)} ${args.join(" ")}`, [terraform, ...args, "-compact-warnings"]);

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
  const build = ["build", "examples/files/src/index.ts", "--outdir", join(work, "dist")];
  run(`terrabun ${build.join(" ")}`, [process.execPath, "src/cli/bin.js", ...build], root);
  writeFileSync(
    env.TF_CLI_CONFIG_FILE,
    'provider_installation {\n  dev_overrides { "terrabun/files" = "./dist" }\n}\n',
  );
  writeFileSync(join(work, "main.tf"), configuration);
  console.log(`\n$ cat main.tf\n${configuration}`);

  tf("apply", "-auto-approve");
  console.log(`\n$ cat site/hello.txt\n${readFileSync(join(work, "site/hello.txt"), "utf8")}`);
  tf("plan", "-detailed-exitcode");
  tf("destroy", "-auto-approve");
} finally {
  rmSync(work, { recursive: true, force: true });
}
