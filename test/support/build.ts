import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { compile, type Mode } from "../../release/build/compile.ts";
import { executableSuffix, hostTarget } from "../../release/targets.ts";
import { loadProject } from "../../src/cli/project.ts";
import { leftovers } from "./leftovers.ts";

/** A compiled provider. It serves as the `provider` of a `Workspace` or an acceptance test. */
export interface Built {
  readonly address: string;
  readonly executable: string;
}

const ROOT = resolve(import.meta.dir, "../..");
const MODES: Mode[] = ["trimmed", "stable", "aot"];
const builds = new Map<string, Promise<Built>>();

function chosenMode(): Mode | undefined {
  const asked = process.env.TERRABUN_TEST_MODE;
  const mode = MODES.find((name) => name === asked);
  if (asked && !mode) throw new Error(`TERRABUN_TEST_MODE is "${asked}". Use one of: ${MODES.join(", ")}.`);
  return mode;
}

async function compileOnce(entry: string[], protocol: 5 | 6 | undefined, version: string): Promise<Built> {
  const project = await loadProject({ entry, protocol });
  const folder = mkdtempSync(join(tmpdir(), "terrabun-build-"));
  leftovers.push(folder);
  const executable = join(folder, `terraform-provider-${project.name}${executableSuffix(hostTarget())}`);
  await compile(project, { outfile: executable, version, mode: chosenMode() });
  return { address: project.address, executable };
}

/**
 * Compiles entry files, given absolutely or from the repository's root, once per `bun test` run.
 * `TERRABUN_TEST_MODE=stable|trimmed|aot` picks how.
 */
export function build(entry: string | string[], options: { protocol?: 5 | 6; version?: string } = {}): Promise<Built> {
  const { protocol, version = "1.0.0" } = options;
  const entries = [entry].flat().map((path) => resolve(ROOT, path));
  const key = JSON.stringify([entries, protocol, version]);
  if (!builds.has(key)) builds.set(key, compileOnce(entries, protocol, version));
  return builds.get(key) as Promise<Built>;
}
