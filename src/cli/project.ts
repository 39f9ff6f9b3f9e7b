import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { Argv } from "yargs";
import type { Program } from "../../release/build/compile.ts";
import { loadEntries } from "../mux/mux.ts";
import type { Router } from "../mux/router.ts";
import type { Protocol } from "../protocol/rpc.ts";
import { protocolsOf } from "../protocol/support.ts";
import { strayOptions } from "../provider/options/stray.ts";

const DEFAULT_ENTRY = "src/index.ts";

export interface ProjectFlags {
  readonly entry?: readonly string[] | undefined;
  readonly protocol?: Protocol | undefined;
}

/** The author's modules, loaded and checked. */
export interface Project extends Program {
  readonly router: Router;
}

/** Declares the `[entry...]` of a command. */
export function withEntry<T>(command: Argv<T>): Argv<T & { entry: string[] | undefined }> {
  return command.positional("entry", {
    type: "string",
    array: true,
    describe: `Provider modules, joined if there are several (default: ${DEFAULT_ENTRY})`,
  });
}

/** Declares `--protocol`. */
export function withProtocol<T>(command: Argv<T>): Argv<T & { protocol: Protocol | undefined }> {
  return command.option("protocol", {
    type: "number",
    choices: [5, 6] as const,
    requiresArg: true,
    describe: "Serve only this protocol",
  });
}

/** Absolute paths of the entry files, each of which exists. */
export function resolveEntries(entry: ProjectFlags["entry"]): string[] {
  return (entry?.length ? entry : [DEFAULT_ENTRY]).map((path) => {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return resolve(path);
    throw new Error(
      `There is no file ${path}. Give the path of the module that has \`export default provider.module([...])\`.`,
    );
  });
}

export async function loadProject({ entry, protocol }: ProjectFlags): Promise<Project> {
  const entries = resolveEntries(entry);
  const router = await loadEntries(entries.map((path) => ({ name: relative(".", path), load: () => import(path) })));
  for (const warning of strayOptions(router.providers, router.definitions)) console.error(`Warning: ${warning}`);
  const { source: address, name } = router.address;
  return { entries, address, name, protocols: protocolsOf(router, protocol), router };
}
