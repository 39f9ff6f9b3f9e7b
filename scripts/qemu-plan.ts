/** Cross-compiles `examples/files` for linux_arm64 and has Terraform plan with it under qemu-user. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { platformOf } from "../release/executable.ts";

const root = join(import.meta.dir, "..");
const QEMU_LD_PREFIX = process.env.QEMU_LD_PREFIX ?? "/usr/aarch64-linux-gnu";

if (!Bun.which("qemu-aarch64") || !existsSync(QEMU_LD_PREFIX)) {
  console.error("This needs qemu-aarch64 and an arm64 glibc. On Debian: apt-get install qemu-user libc6-arm64-cross");
  process.exit(1);
}

const work = mkdtempSync(join(tmpdir(), "terrabun-qemu-"));
const env = { ...process.env, QEMU_LD_PREFIX, CHECKPOINT_DISABLE: "1", TF_CLI_CONFIG_FILE: join(work, "cli.tfrc") };
const run = (cwd: string, ...command: string[]): number =>
  Bun.spawnSync(command, { cwd, env, stdio: ["ignore", "inherit", "inherit"] }).exitCode;

try {
  const build = ["build", "examples/files/src/index.ts", "--target", "linux_arm64", "--outdir", work];
  if (run(root, process.execPath, "src/cli/bin.js", ...build) !== 0) throw new Error("The build failed.");
  const built = platformOf(readFileSync(join(work, "terraform-provider-files")))?.target;
  if (built !== "linux_arm64") throw new Error(`The executable is for ${built}.`);

  mkdirSync(join(work, "emulated"));
  const wrapper = '#!/bin/sh\nexec qemu-aarch64 ./terraform-provider-files "$@"\n';
  writeFileSync(join(work, "emulated/terraform-provider-files"), wrapper, { mode: 0o755 });
  writeFileSync(
    env.TF_CLI_CONFIG_FILE,
    'provider_installation {\n  dev_overrides { "terrabun/files" = "./emulated" }\n}\n',
  );
  const configuration = {
    terraform: { required_providers: { files: { source: "terrabun/files" } } },
    data: { files_directory: { here: { path: "emulated" } } },
    resource: { files_file: { listing: { path: "listing", content: "${data.files_directory.here.entries[0].name}" } } },
  };
  writeFileSync(join(work, "main.tf.json"), JSON.stringify(configuration));

  // 2 means a plan with changes.
  const terraform = Bun.which("terraform") ? "terraform" : "tofu";
  if (run(work, terraform, "plan", "-detailed-exitcode", "-compact-warnings") !== 2)
    throw new Error("The plan failed.");
  console.log("The linux_arm64 build planned under qemu-user.");
} finally {
  rmSync(work, { recursive: true, force: true });
}
