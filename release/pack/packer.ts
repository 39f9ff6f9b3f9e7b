import { rm } from "node:fs/promises";
import { join } from "node:path";
import { zip } from "../archive.ts";
import { assetNames } from "../assets.ts";
import type { Mode, Program, Recipe } from "../build/compile.ts";
import { smokeTest } from "../build/smoke.ts";
import { describeEmbedded } from "../report.ts";
import { hostLibc, hostTarget, isHost, type LinuxLayout, type Target } from "../targets.ts";
import { buildContents } from "./contents.ts";
import { findGlibc, type Glibc } from "./glibc.ts";
import { includedFiles } from "./included.ts";
import { FORCE_BUNDLED } from "./launcher.ts";

export interface PackOptions extends Recipe {
  libc: LinuxLayout;
  /** Where to find a glibc to bundle, instead of on this machine. */
  sysroots: readonly string[];
  /** The author's files and folders for every zip. */
  include: readonly string[];
  progress(line: string): void;
}

interface Job {
  targets: readonly Target[];
  /** Whether to build for this machine just to try the provider, if none of the zips runs here. */
  mustTry: boolean;
  scratch: string;
}

interface Packed {
  target: Target;
  archive: Uint8Array;
  addonOwners: string[];
}

/** Whether this machine can start what the zip for `target` holds. */
export const runsHere = (target: Target, libc: LinuxLayout): boolean =>
  libc === "both" || libc === "bundled" ? target === hostTarget() : isHost(target, libc);

/** Builds the zip of each target, and starts the one that runs here. That comes first, so that a failure comes early. */
export async function* packZips(
  program: Program,
  options: PackOptions,
  { targets, mustTry, scratch }: Job,
): AsyncGenerator<Packed> {
  const { libc, sysroots, progress } = options;
  const included = includedFiles(options.include);
  const glibcs = new Map<Target, Glibc>();
  for (const target of targets) {
    if (libc === "bundled" && target.startsWith("linux_"))
      glibcs.set(target, await findGlibc(target, { sysroots, scratch, progress }));
  }

  const [host, folder] = [hostTarget(), join(scratch, "unpacked")];
  const bytecode = options.mode === "aot" ? "trimmed" : options.mode;
  const tryBuild = async (isBundled: boolean): Promise<void> => {
    progress(`Starting the ${host} build and fetching its schema`);
    const executable = join(folder, assetNames(program.name, options.version).executable(host));
    await smokeTest(executable, program.protocols);
    if (isBundled) await smokeTest(executable, program.protocols.slice(-1), { [FORCE_BUNDLED]: "1" });
  };
  if (mustTry && !targets.some((target) => runsHere(target, libc))) {
    progress(`Building ${host} for this machine, only to try it`);
    await buildContents(program, { ...options, mode: bytecode, target: host, libc: hostLibc(), folder });
    await tryBuild(false);
  }

  const said = new Set<string>();
  const build = async (target: Target, mode: Mode | undefined): Promise<Packed> => {
    await rm(folder, { recursive: true, force: true });
    const contents = await buildContents(program, { ...options, mode, target, glibc: glibcs.get(target), folder });
    for (const line of describeEmbedded(contents)) {
      if (!said.has(line)) progress(line);
      said.add(line);
    }
    if (runsHere(target, libc)) await tryBuild(glibcs.has(target));
    const archive = await zip([...contents.files, ...included], mode === "aot" ? "smallest" : "small");
    return { target, archive, addonOwners: contents.addonOwners };
  };
  const buildMachineCode = (target: Target): Promise<Packed> =>
    build(target, "aot").catch(async (error: Error) => {
      // Had the provider itself been at fault, this would have thrown.
      const packed = await build(target, bytecode);
      progress(
        `Warning: ${target} is bytecode, which is larger and slower to start. Machine code failed:\n${error.message}`,
      );
      return packed;
    });

  const isNative = (target: Target): boolean =>
    options.mode === "aot" && runsHere(target, libc) && (libc !== "bundled" || isHost(target, "glibc"));
  for (const [index, target] of targets.toSorted((a, b) => Number(b === host) - Number(a === host)).entries()) {
    progress(`Building ${target} (${index + 1} of ${targets.length})`);
    yield await (isNative(target) ? buildMachineCode(target) : build(target, bytecode));
  }
  const crossed = targets.filter((target) => options.mode === "aot" && !isNative(target));
  if (crossed.length > 0) {
    progress(
      `Bytecode for ${crossed.join(", ")}: Bun makes machine code only on its own platform. See release --split.`,
    );
  }
}
