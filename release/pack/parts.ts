/** A part is one platform's zip, built and started on that platform, with a record of what it is a part of. */
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { assetNames } from "../assets.ts";
import type { Program } from "../build/compile.ts";
import { sha256 } from "../checksums.ts";
import { withScratch } from "../scratch.ts";
import { hostTarget, TARGETS, type Target } from "../targets.ts";
import { readBytes, readText } from "../text.ts";
import { commitOf } from "../version.ts";
import { type PackOptions, packZips, runsHere } from "./packer.ts";

/** What all the parts of a release have in common. */
interface Origin {
  address: string;
  version: string;
  protocols: string;
  /** Absent outside a git repository. */
  commit?: string | undefined;
}

interface PartRecord extends Origin {
  target: Target;
  sha256: string;
}

const RECORD = ".part.json";

const originOf = ({ address, protocols }: Program, version: string): Origin => ({
  address,
  version,
  protocols: protocols.join(" and "),
  commit: commitOf(process.cwd()),
});

/** Builds and tries this machine's platform. The part gets a folder of its own in `outdir`, and this gives its zip's path. */
export async function makePart(program: Program, options: PackOptions & { outdir: string }): Promise<string> {
  const { version, libc, outdir } = options;
  const target = hostTarget();
  if (!runsHere(target, libc)) {
    throw new Error(
      `--split starts what it builds, and this machine cannot start a ${libc} build. Run it on a ${libc} system.`,
    );
  }
  const file = assetNames(program.name, version).zip(target);
  await withScratch(outdir, async (scratch) => {
    for await (const [, archive] of packZips(program, options, { targets: [target], mustTry: true, scratch })) {
      const record: PartRecord = { ...originOf(program, version), target, sha256: sha256(archive) };
      const files = { [file]: archive, [file.replace(/\.zip$/, RECORD)]: `${JSON.stringify(record, null, 2)}\n` };
      mkdirSync(join(outdir, target), { recursive: true });
      for (const [name, content] of Object.entries(files)) writeFileSync(join(scratch, name), content);
      for (const name of Object.keys(files)) renameSync(join(scratch, name), join(outdir, target, name));
    }
  });
  return join(outdir, target, file);
}

async function readRecord(path: string): Promise<PartRecord> {
  const text = await readText(path);
  try {
    const record: PartRecord = JSON.parse(text);
    const isWhole = [record.address, record.version, record.protocols, record.sha256].every(
      (value) => typeof value === "string",
    );
    if (isWhole && TARGETS.includes(record.target)) return record;
  } catch {
    // Reported below.
  }
  throw new Error(`${path} is not as terrabun release --split wrote it. Build that part again.`);
}

/** The records of this release in `dir`, or up to two folders below it, where CI systems put what they download. */
function recordsIn(dir: string, prefix: string): string[] {
  if (!existsSync(dir) || !statSync(dir).isDirectory()) {
    throw new Error(`--merge names ${dir}, which is not a folder. Name one that terrabun release --split wrote to.`);
  }
  const all = ["", "*/", "*/*/"]
    .flatMap((depth) => [...new Bun.Glob(`${depth}*${RECORD}`).scanSync({ cwd: dir, followSymlinks: true })])
    .sort();
  const nameOf = (path: string): string => path.replace(/.*[\\/]/, "");
  const ours = all.filter((path) => nameOf(path).startsWith(prefix));
  if (ours.length > 0) return ours.map((path) => join(dir, path));
  const others = all.length > 0 ? `, only ${all.map(nameOf).join(", ")}` : "";
  throw new Error(
    `${dir} has no ${prefix}OS_ARCH${RECORD}${others}. Run terrabun release --split with the same version.`,
  );
}

/** The zips of the parts in `dirs`. Throws unless each is whole, and was built from what `program` is now. */
export async function readParts(
  program: Program,
  version: string,
  dirs: readonly string[],
): Promise<Map<Target, Uint8Array>> {
  const names = assetNames(program.name, version);
  const expected = originOf(program, version);
  const parts = new Map<Target, { path: string; sha256: string; archive: Uint8Array }>();
  for (const path of new Set(dirs.flatMap((dir) => recordsIn(dir, names.prefix)))) {
    const record = await readRecord(path);
    for (const key of ["address", "version", "protocols", "commit"] as const) {
      if (record[key] === undefined || expected[key] === undefined || record[key] === expected[key]) continue;
      throw new Error(
        `${path} has the ${key} ${record[key]}, and this release ${expected[key]}. Build every part from the same source, with the same flags.`,
      );
    }
    const zip = join(dirname(path), names.zip(record.target));
    const archive = await readBytes(zip);
    if (sha256(archive) !== record.sha256)
      throw new Error(`${zip} has changed since it was built and tried. Copy it again, or build that part again.`);
    const twin = parts.get(record.target);
    if (twin && twin.sha256 !== record.sha256)
      throw new Error(`${twin.path} and ${zip} are different builds for ${record.target}. Keep one.`);
    parts.set(record.target, { path: zip, sha256: record.sha256, archive });
  }
  return new Map([...parts].map(([target, { archive }]) => [target, archive]));
}
