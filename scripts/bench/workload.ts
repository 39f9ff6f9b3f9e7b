import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hostTarget } from "../../release/targets.ts";
import { cleanEnvironment, findTerraform } from "../../src/testing/terraform/find.ts";
import { EXECUTABLE, VERSION } from "./package.ts";
import { type Trial, timed } from "./sample.ts";

const NAME = "terraform-provider-bench";
const ADDRESS = "example.com/test/bench";
const TERRAFORM = findTerraform().path;

const PLAN_ONE = ["plan", "-state=none.tfstate"];
const PLAN_MANY = ["plan", "-detailed-exitcode", "-var", "n=1000"];

export type Environment = Readonly<Record<string, string | undefined>>;

/** The benchmark's configuration in a directory of its own. */
export class Workload {
  /** What `terraform init` has installed. */
  readonly executable: string;

  private constructor(readonly directory: string) {
    this.executable = join(directory, ".terraform/providers", ADDRESS, VERSION, hostTarget(), EXECUTABLE);
  }

  /** The provider is installed from `archive` through a mirror. Without one, `terraform_data` stands in for it. */
  static async create(directory: string, archive?: Uint8Array): Promise<Workload> {
    cpSync(join(import.meta.dir, "configurations", archive ? "provider" : "builtin"), directory, { recursive: true });
    const write = (path: string, content: string | Uint8Array): void => {
      mkdirSync(join(directory, path, ".."), { recursive: true });
      writeFileSync(join(directory, path), content, { mode: 0o755 });
    };
    write(`mirror/${ADDRESS}/${NAME}_${VERSION}_${hostTarget()}.zip`, archive ?? "");
    write("installed.tfrc", 'provider_installation {\n  filesystem_mirror { path = "./mirror" }\n}\n');
    write("measured.tfrc", `provider_installation {\n  dev_overrides { "${ADDRESS}" = "./measured" }\n}\n`);
    write(`measured/${NAME}`, '#!/bin/sh\nexec "$BENCH_BUN" "$BENCH_SCRIPT"\n');
    const workload = new Workload(directory);
    await workload.#terraform(["init"]);
    return workload;
  }

  readonly planOne: Trial = () => timed(() => this.#terraform(PLAN_ONE));

  /** The provider's CPU time in `planOne`. */
  readonly planOneCpu: Trial = async () => (await this.usage(PLAN_ONE)).cpuMs;

  readonly applyMany: Trial = () => {
    rmSync(join(this.directory, "terraform.tfstate"), { force: true });
    return timed(() => this.#terraform(["apply", "-auto-approve", "-var", "n=1000"]));
  };

  /** Fails if the plan has changes. `applyMany` comes first. */
  readonly planMany: Trial = () => timed(() => this.#terraform(PLAN_MANY));

  /** The provider's CPU time over all its processes, and the peak memory of the largest, in one Terraform command. */
  async usage(
    args: readonly string[] = PLAN_MANY,
    env: Environment = {},
  ): Promise<{ cpuMs: number; peakBytes: number }> {
    const file = join(this.directory, "usage");
    rmSync(file, { force: true });
    await this.#terraform(args, {
      ...env,
      TF_CLI_CONFIG_FILE: join(this.directory, "measured.tfrc"),
      BENCH_BUN: process.execPath,
      BENCH_SCRIPT: join(import.meta.dir, "usage.ts"),
      BENCH_PROVIDER: this.executable,
      BENCH_USAGE: file,
    });
    const rows = readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(" ").map(Number));
    return {
      cpuMs: rows.reduce((sum, [cpu = 0]) => sum + cpu, 0),
      peakBytes: Math.max(...rows.map(([, peak = 0]) => peak)),
    };
  }

  async #terraform(args: readonly string[], extra?: Environment): Promise<void> {
    const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: join(this.directory, "installed.tfrc"), ...extra };
    const child = Bun.spawn([TERRAFORM, ...args, "-no-color"], {
      cwd: this.directory,
      env,
      stdout: "ignore",
      stderr: "pipe",
    });
    const [code, errors] = await Promise.all([child.exited, new Response(child.stderr).text()]);
    if (code !== 0) throw new Error(`terraform ${args.join(" ")} exited with ${code}:\n${errors}`);
  }
}
