import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";

export const FILES = "examples/files/src/index.ts";

/** A workspace for the compiled provider, whose root is the workspace's directory. */
export async function openFiles(config: string, protocol?: 5) {
  const provider = await build(FILES, { protocol });
  const workspace = await Workspace.create({ provider, config, env: { FILES_ROOT: undefined } });
  return Object.assign(workspace, { at: (path: string) => join(workspace.dir, path) });
}
