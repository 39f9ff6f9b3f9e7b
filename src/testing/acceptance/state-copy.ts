/** The copy of the state that an import step works on. Where OpenTofu encrypts state, only it can edit or read that. */
import { rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { section } from "../failure.ts";
import { describeErrors, readOutcome } from "../terraform/outcome.ts";
import { isPlainState, withoutInstance } from "../terraform/state.ts";
import type { Workspace } from "../terraform/workspace.ts";

export const COPY = "imported.tfstate";

const SPARE = "terrabun-import";

/** Runs a `state` command on the copy. Those decrypt no file that `-state` names, so it poses as a workspace's state. */
async function onCopy(workspace: Workspace, ...args: string[]): Promise<string> {
  const { TF_WORKSPACE } = workspace.env;
  const path = `terraform.tfstate.d/${SPARE}/terraform.tfstate`;
  await workspace.write({ [path]: await workspace.read(COPY) });
  workspace.env.TF_WORKSPACE = SPARE;
  try {
    const result = await workspace.run("state", ...args);
    if (result.code !== 0) {
      throw new Error(section(`terraform state ${args[0]} failed:`, describeErrors(readOutcome(result))));
    }
    await workspace.write({ [COPY]: await workspace.read(path) });
    return result.stdout;
  } finally {
    workspace.env.TF_WORKSPACE = TF_WORKSPACE;
    await rm(join(workspace.dir, dirname(path)), { recursive: true });
  }
}

/** Makes the copy, without the instance at `address`. `present` says whether the state has one. */
export async function copyWithout(workspace: Workspace, address: string, present: boolean): Promise<void> {
  const real = await workspace.read("terraform.tfstate").catch(() => "");
  if (isPlainState(real)) return workspace.write({ [COPY]: real ? withoutInstance(real, address) : null });
  await workspace.write({ [COPY]: real });
  if (present) await onCopy(workspace, "rm", address);
}

/** The copy's text, decrypted if need be. */
export async function plainCopy(workspace: Workspace): Promise<string> {
  const text = await workspace.read(COPY);
  return isPlainState(text) ? text : onCopy(workspace, "pull");
}
