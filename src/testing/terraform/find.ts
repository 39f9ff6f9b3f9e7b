import { devNull } from "node:os";
import { resolve } from "node:path";

/**
 * The Terraform or OpenTofu that tests run.
 *
 * @example
 * const { product, version }: Terraform = await findTerraform();
 */
export interface Terraform {
  readonly path: string;
  readonly product: "terraform" | "opentofu";
  readonly version: string;
}

const found = new Map<string, Promise<Terraform>>();

async function identify(path: string): Promise<Terraform> {
  const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: devNull };
  const child = Bun.spawn([path, "version"], { env, stdin: "ignore", stderr: "pipe" });
  const [stdout, stderr] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  const [, name, version] = /^(Terraform|OpenTofu) v(\S+)/m.exec(stdout) ?? [];
  if (version) return { path, product: name === "OpenTofu" ? "opentofu" : "terraform", version };
  throw new Error(`${path} is neither Terraform nor OpenTofu. Asked for its version, it said:\n${stdout}${stderr}`);
}

/**
 * Finds `command`, else the program that `TF_ACC_TERRAFORM_PATH` names, else `terraform` or `tofu` on the `PATH`.
 *
 * @example
 * const { version } = await findTerraform();
 * test.if(Bun.semver.satisfies(version, ">=1.11"))("keeps the password out of state", …);
 */
export async function findTerraform(command?: string): Promise<Terraform> {
  const chosen = command ?? process.env.TF_ACC_TERRAFORM_PATH;
  const which = (name: string): string | null => Bun.which(name, { PATH: process.env.PATH ?? "" });
  const path = chosen ? which(chosen) : (which("terraform") ?? which("tofu"));
  if (!path) {
    const source = command ? "The `terraform` option" : "TF_ACC_TERRAFORM_PATH";
    throw new Error(
      chosen
        ? `${source} names ${chosen}, which is not an executable. Give the path of terraform or tofu.`
        : "Neither terraform nor tofu is on the PATH. Install one, or set TF_ACC_TERRAFORM_PATH to its path.",
    );
  }
  const terraform = found.get(path) ?? identify(resolve(path));
  found.set(path, terraform);
  return terraform;
}

/** This process's environment, without what would change Terraform's arguments, variables, state or providers. */
export function cleanEnvironment(): Record<string, string | undefined> {
  const kept = Object.entries(process.env).filter(([name]) => !/^(TF_(?!TOKEN_)|TOFU_|TERRAFORM_CONFIG$)/i.test(name));
  return { ...Object.fromEntries(kept), CHECKPOINT_DISABLE: "1", TF_IN_AUTOMATION: "1", TF_INPUT: "0" };
}
