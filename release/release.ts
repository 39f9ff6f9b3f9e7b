import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type ArchiveFile, zip } from "./archive.ts";
import { assetNames, formatManifest } from "./assets.ts";
import { compile, type Mode, type Program } from "./build/compile.ts";
import { BUILD_NAMES, launcher } from "./build/launcher.ts";
import { smokeTest } from "./build/smoke.ts";
import { formatChecksums, sha256 } from "./checksums.ts";
import { platformOf } from "./executable.ts";
import { findLeftovers, moveIn } from "./outdir.ts";
import { withScratch } from "./scratch.ts";
import type { Signer } from "./signing/signature.ts";
import { hostLibc, hostTarget, isHost, type Libc, type Target } from "./targets.ts";
import { type Release, verifyRelease } from "./verify.ts";

interface ReleaseOptions {
  version: string;
  outdir: string;
  targets: readonly Target[];
  libc: Libc | "both";
  /** `aot` applies to this machine's platform; the others are then `trimmed`. */
  mode: Mode;
  /** Absent for an unsigned release. */
  signer: Signer | undefined;
  progress(line: string): void;
}

/** Compiles what the zip for `target` holds, leaving it unpacked in `folder`. */
async function buildFiles(
  program: Program,
  options: ReleaseOptions,
  target: Target,
  folder: string,
): Promise<ArchiveFile[]> {
  const { version } = options;
  const build = async (name: string, libc: Libc): Promise<ArchiveFile> => {
    const outfile = join(folder, name);
    const mode = options.mode === "aot" && !isHost(target, libc) ? "trimmed" : options.mode;
    await compile(program, { outfile, version, target, libc, mode });
    const content = await readFile(outfile);
    if ((platformOf(content)?.libc ?? libc) !== libc) {
      throw new Error(`Bun on this machine did not build ${target} for ${libc}. Release from a ${libc} system.`);
    }
    return { name, content, executable: true };
  };
  const name = assetNames(program.name, version).executable(target);
  if (!target.startsWith("linux_")) return [await build(name, "glibc")];
  if (options.libc !== "both") return [await build(name, options.libc)];
  const builds = [await build(BUILD_NAMES.glibc, "glibc"), await build(BUILD_NAMES.musl, "musl")];
  const content = Buffer.from(launcher(target));
  await writeFile(join(folder, name), content, { mode: 0o755 });
  return [...builds, { name, content, executable: true }];
}

/** Builds, tries, signs and verifies a release. Nothing reaches `outdir` unless all of that succeeds. */
export async function makeRelease(program: Program, options: ReleaseOptions): Promise<Release> {
  const { version, outdir, targets, signer, progress } = options;
  const names = assetNames(program.name, version);
  const leftovers = findLeftovers(outdir, names, targets.map(names.zip));

  return withScratch(outdir, async (scratch) => {
    const [staged, unpacked] = [join(scratch, "release"), join(scratch, "unpacked")];
    await mkdir(staged);
    const hashes = new Map<string, string>();
    const addListed = async (file: string, content: string | Uint8Array): Promise<void> => {
      hashes.set(file, sha256(content));
      await writeFile(join(staged, file), content);
    };
    const host = hostTarget();
    const tryHostBuild = async (): Promise<void> => {
      progress(`Starting the ${host} build and fetching its schema`);
      await smokeTest(join(unpacked, names.executable(host)), program.protocols);
    };

    // This machine's build comes first, so that a provider that cannot start fails the run early.
    const shipsHostBuild = targets.includes(host) && (options.libc === "both" || isHost(host, options.libc));
    if (!shipsHostBuild) {
      progress(`Building ${host} for this machine, only to try it`);
      await buildFiles(program, { ...options, libc: hostLibc() }, host, unpacked);
      await tryHostBuild();
    }
    for (const [index, target] of targets.toSorted((a, b) => Number(b === host) - Number(a === host)).entries()) {
      await rm(unpacked, { recursive: true, force: true });
      progress(`Building ${target} (${index + 1} of ${targets.length})`);
      const files = await buildFiles(program, options, target, unpacked);
      if (shipsHostBuild && target === host) await tryHostBuild();
      await addListed(names.zip(target), await zip(files));
    }

    await addListed(names.manifest, formatManifest(program.protocols));
    const checksums = Buffer.from(formatChecksums(hashes));
    await writeFile(join(staged, names.checksums), checksums);
    await writeFile(join(staged, names.address), `${program.address}\n`);
    if (signer) {
      await writeFile(join(staged, names.signature), await signer.sign(checksums));
      await writeFile(join(staged, names.publicKey), signer.publicKey.armor());
    }

    progress("Verifying");
    const release = await verifyRelease({ dir: staged, name: program.name, version }, { allowUnsigned: !signer });
    moveIn(staged, outdir, leftovers);
    return { ...release, dir: outdir };
  });
}
