/** The copy of the state that an import step works on. Where OpenTofu encrypts state, only it can edit or read that. */
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { section } from "../failure.ts";
import { describeErrors, readOutcome } from "../terraform/outcome.ts";
import { isPlainState, withoutInstance } from "../terraform/state.ts";
import type { Workspace } from "../terraform/workspace.ts";

export const COPY = "imported.tfstate";

async function stateCommand(workspace: Workspace, ...args: string[]): Promise<string> {
  const result = await workspace.run("state", ...args);
  if (result.code === 0) return result.stdout;
  throw new Error(section(`terraform state ${args[0]} failed:`, describeErrors(readOutcome(result))));
}

/** Makes the copy, without the instance at `address`. `present` says whether the state has one. */
export async function copyWithout(workspace: Workspace, address: string, present: boolean): Promise<void> {
  const real = await workspace.read("terraform.tfstate").catch(() => "");
  if (isPlainState(real)) return workspace.write({ [COPY]: real ? withoutInstance(real, address) : null });
  await workspace.write({ [COPY]: real });
  if (present) await stateCommand(workspace, "rm", `-state=${COPY}`, address);
}

/** The copy's text. `state pull` takes no file, so an encrypted one stands in for the state of a spare workspace. */
export async function plainCopy(workspace: Workspace): Promise<string> {
  const text = await workspace.read(COPY);
  if (isPlainState(text)) return text;
  const { TF_WORKSPACE } = workspace.env;
  const folder = "terraform.tfstate.d/terrabun-import";
  await workspace.write({ [`${folder}/terraform.tfstate`]: text });
  workspace.env.TF_WORKSPACE = "terrabun-import";
  try {
    return await stateCommand(workspace, "pull");
  } finally {
    workspace.env.TF_WORKSPACE = TF_WORKSPACE;
    await rm(join(workspace.dir, folder), { recursive: true });
  }
}
