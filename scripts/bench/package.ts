/** Providers as users get them: zips, for a mirror. */
import { readFileSync } from "node:fs";
import { zip } from "../../release/archive.ts";
import type { Mode } from "../../release/build/compile.ts";
import { packZips } from "../../release/pack/packer.ts";
import { withScratch } from "../../release/scratch.ts";
import { executableSuffix, hostTarget } from "../../release/targets.ts";
import { loadProject } from "../../src/cli/project.ts";

export const VERSION = "1.0.0";

export const EXECUTABLE: string = `terraform-provider-bench_v${VERSION}${executableSuffix(hostTarget())}`;

/** What `release --split` makes of this entry file in a new project. */
export function released(entry: string, mode: Mode, folder: string): Promise<Uint8Array> {
  const progress = (line: string): void => void (/^Warning/.test(line) && console.error(line));
  const options = { version: VERSION, mode, libc: "bundled", sysroots: [], include: [], progress } as const;
  return withScratch(folder, async (scratch) => {
    const job = { targets: [hostTarget()], mustTry: true, scratch };
    const [packed] = await Array.fromAsync(packZips(await loadProject({ entry: [entry] }), options, job));
    return packed?.archive ?? new Uint8Array();
  });
}

export const zipOf = (executable: string): Promise<Uint8Array> =>
  zip([{ name: EXECUTABLE, content: readFileSync(executable), executable: true }]);
