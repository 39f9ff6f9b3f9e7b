import { devNull } from "node:os";
import { resolve } from "node:path";

/**
 * Semver ranges for a version gate. A product that is not named does not pass.
 *
 * @example
 * const writeOnly: Versions = { terraform: ">=1.11", opentofu: ">=1.11" };
 */
export interface Versions {
  readonly terraform?: string;
  readonly opentofu?: string;
}

/**
 * The Terraform or OpenTofu that tests run.
 *
 * @example
 * const { product, version }: Terraform = findTerraform();
 */
export interface Terraform {
  readonly path: string;
  readonly product: "terraform" | "opentofu";
  readonly version: string;
  /** Such as `linux_amd64`. */
  readonly platform: string;
  /** A prerelease counts as the release that it leads to. */
  satisfies(versions: Versions): boolean;
}

const found = new Map<string, Terraform>();

function identify(path: string): Terraform {
  const env = { ...cleanEnvironment(), TF_CLI_CONFIG_FILE: devNull };
  const { stdout, stderr } = Bun.spawnSync([path, "version"], { env });
  const [, name, version, platform = ""] = /^(Terraform|OpenTofu) v(\S+)(?:\s+on (\S+))?/m.exec(`${stdout}`) ?? [];
  if (!version) {
    throw new Error(`${path} is neither Terraform nor OpenTofu. Asked for its version, it said:\n${stdout}${stderr}`);
  }
  const product = name === "OpenTofu" ? "opentofu" : "terraform";
  const satisfies = ({ [product]: range }: Versions): boolean =>
    range !== undefined && Bun.semver.satisfies(version.replace(/-.*/, ""), range);
  return { path, product, version, platform, satisfies };
}

/**
 * Finds `command`, else the program that `TF_ACC_TERRAFORM_PATH` names, else `terraform` or `tofu` on the `PATH`.
 *
 * @example
 * test.if(findTerraform().satisfies({ terraform: ">=1.11" }))("keeps the password out of state", …);
 */
export function findTerraform(command?: string): Terraform {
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
