import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { formatDescription } from "../src/diff/index.ts";
import { assetNames, formatManifest } from "./assets.ts";
import { formatChecksums, sha256 } from "./checksums.ts";
import { findLeftovers, moveIn } from "./outdir.ts";
import { type PackOptions, packZips } from "./pack/packer.ts";
import type { Subject } from "./pack/parts.ts";
import { schemaFile } from "./previous.ts";
import { withScratch } from "./scratch.ts";
import type { Signer } from "./signing/signature.ts";
import type { Target } from "./targets.ts";
import { type Release, verifyRelease } from "./verify.ts";

interface ReleaseOptions extends PackOptions {
  outdir: string;
  targets: readonly Target[];
  /** Absent for an unsigned release. */
  signer: Signer | undefined;
}

/** Builds, tries, signs and verifies a release. Nothing reaches `outdir` unless all of that succeeds. */
export async function makeRelease({ program, description, parts }: Subject, options: ReleaseOptions): Promise<Release> {
  const { version, outdir, targets, signer, progress } = options;
  const unwanted = [...parts.keys()].filter((target) => !targets.includes(target));
  if (unwanted.length > 0) {
    throw new Error(
      `There is a part for ${unwanted.join(" and ")}, which --target leaves out. Add it, or remove the part.`,
    );
  }
  const names = assetNames(program.name, version);
  const leftovers = findLeftovers(outdir, names, targets.map(names.zip));

  return withScratch(outdir, async (scratch) => {
    const staged = join(scratch, "release");
    await mkdir(staged);
    const hashes = new Map<string, string>();
    const addListed = async (file: string, content: string | Uint8Array): Promise<void> => {
      hashes.set(file, sha256(content));
      await writeFile(join(staged, file), content);
    };

    if (parts.size > 0) progress(`Joining the parts for ${[...parts.keys()].sort().join(", ")}`);
    for (const [target, archive] of parts) await addListed(names.zip(target), archive);
    const job = { targets: targets.filter((target) => !parts.has(target)), mustTry: parts.size === 0, scratch };
    for await (const { target, archive } of packZips(program, options, job))
      await addListed(names.zip(target), archive);

    await addListed(names.manifest, formatManifest(program.protocols));
    const checksums = Buffer.from(formatChecksums(hashes));
    await writeFile(join(staged, names.checksums), checksums);
    await writeFile(join(staged, names.address), `${program.address}\n`);
    await writeFile(join(staged, schemaFile(program.name, version)), formatDescription(description));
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
