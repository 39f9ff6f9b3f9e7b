import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cleanEnvironment, findTerraform } from "../../src/testing/terraform/find.ts";
import { type Trial, timed } from "./sample.ts";

const NAME = "terraform-provider-bench";
const TERRAFORM = findTerraform().path;

/** The benchmark's configuration in a directory of its own, served by `executable` or else by `terraform_data`. */
export class Workload {
  constructor(
    readonly directory: string,
    readonly executable?: string,
  ) {
    cpSync(join(import.meta.dir, "configurations", executable ? "provider" : "builtin"), directory, {
      recursive: true,
    });
    for (const folder of ["direct", "measured"]) {
      mkdirSync(join(directory, folder));
      const overrides = executable ? `dev_overrides { "example.com/test/bench" = "./${folder}" }` : "";
      writeFileSync(join(directory, `${folder}.tfrc`), `provider_installation {\n  ${overrides}\n}\n`);
    }
    if (executable) symlinkSync(executable, join(directory, "direct", NAME));
    writeFileSync(join(directory, "measured", NAME), '#!/bin/sh\nexec "$BENCH_BUN" "$BENCH_SCRIPT"\n', { mode: 0o755 });
  }

  readonly planOne: Trial = () => timed(() => this.#terraform(["plan", "-state=none.tfstate"]));

  readonly applyMany: Trial = () => {
    rmSync(join(this.directory, "terraform.tfstate"), { force: true });
    return timed(() => this.#terraform(["apply", "-auto-approve", "-var", "n=1000"]));
  };

  /** Fails if the plan has changes. `applyMany` comes first. */
  readonly planMany: Trial = () => timed(() => this.#planMany());

  /** The provider's CPU time over all its processes, and the peak memory of the largest, in one `planMany`. */
  async usage(): Promise<{ cpuMs: number; peakBytes: number }> {
    const file = join(this.directory, "usage");
    rmSync(file, { force: true });
    await this.#planMany({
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

  #planMany(env?: Record<string, string | undefined>): Promise<void> {
    return this.#terraform(["plan", "-detailed-exitcode", "-var", "n=1000"], env);
  }

  async #terraform(args: string[], extra?: Record<string, string | undefined>): Promise<void> {
    const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: join(this.directory, "direct.tfrc"), ...extra };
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
