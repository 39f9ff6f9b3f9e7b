/**
 * A part is one platform's zip, built and started on that platform, with a record of the provider in it. Joining parts
 * reads those records, so the machine that has the key runs none of the provider's code or dependencies.
 */
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Description } from "../../src/diff/index.ts";
import { readStoredDescription } from "../../src/diff/read/stored.ts";
import { parseAddress } from "../../src/provider/address.ts";
import { assetNames } from "../assets.ts";
import type { Program, Recipe } from "../build/compile.ts";
import { fromHere } from "../build/packages.ts";
import { sha256 } from "../checksums.ts";
import { withScratch } from "../scratch.ts";
import { hostTarget, TARGETS, type Target } from "../targets.ts";
import { readBytes, readText } from "../text.ts";
import { commitOf } from "../version.ts";
import { type PackOptions, packZips, runsHere } from "./packer.ts";

interface PartRecord {
  address: string;
  version: string;
  protocols: (5 | 6)[];
  /** From the project's folder. */
  entries: string[];
  source: boolean;
  /** Absent outside a git repository. */
  commit?: string | undefined;
  target: Target;
  sha256: string;
  addonOwners: string[];
  schema: Description;
}

/** What is being released, and those of its zips that exist already. */
export interface Subject {
  program: Program;
  description: Description;
  parts: ReadonlyMap<Target, Uint8Array>;
}

const RECORD = ".part.json";

/** What all the parts of a release, and the run that joins them, must agree on. */
const SHARED = {
  address: "address",
  version: "version",
  protocols: "protocols",
  entries: "entry files",
  source: "--source setting",
  commit: "commit",
} as const;

type Shared = Partial<Pick<PartRecord, keyof typeof SHARED>>;

const sharedBy = (
  entries: string[],
  { version, source = true }: Recipe,
): Pick<PartRecord, "version" | "entries" | "source" | "commit"> => ({
  version,
  entries: entries.map(fromHere),
  source,
  commit: commitOf(process.cwd()),
});

/** Builds and tries this machine's platform. The part gets a folder of its own in `outdir`, and this gives its zip's path. */
export async function makePart(
  { program, description }: Subject,
  options: PackOptions & { outdir: string },
): Promise<string> {
  const { version, libc, outdir } = options;
  const target = hostTarget();
  if (!runsHere(target, libc)) {
    throw new Error(
      `--split starts what it builds, and this machine cannot start a ${libc} build. Run it on a ${libc} system.`,
    );
  }
  const file = assetNames(program.name, version).zip(target);
  await withScratch(outdir, async (scratch) => {
    for await (const { archive, addonOwners } of packZips(program, options, {
      targets: [target],
      mustTry: true,
      scratch,
    })) {
      const { address, protocols, entries } = program;
      const record: PartRecord = {
        address,
        protocols,
        ...sharedBy(entries, options),
        target,
        sha256: sha256(archive),
        addonOwners,
        schema: description,
      };
      const files = { [file]: archive, [file.replace(/\.zip$/, RECORD)]: `${JSON.stringify(record)}\n` };
      mkdirSync(join(outdir, target), { recursive: true });
      for (const [name, content] of Object.entries(files)) writeFileSync(join(scratch, name), content);
      for (const name of Object.keys(files)) renameSync(join(scratch, name), join(outdir, target, name));
    }
  });
  return join(outdir, target, file);
}

async function readRecord(path: string): Promise<PartRecord & { path: string }> {
  const text = await readText(path);
  try {
    const record: PartRecord = JSON.parse(text);
    const { version, sha256, entries, addonOwners, protocols, target } = record;
    const isWhole = [version, sha256, ...entries, ...addonOwners].every((value) => typeof value === "string");
    if (
      isWhole &&
      TARGETS.includes(target) &&
      protocols.length > 0 &&
      protocols.every((one) => one === 5 || one === 6)
    ) {
      return {
        ...record,
        address: parseAddress(record.address).source,
        schema: readStoredDescription(record.schema, path),
        path,
      };
    }
  } catch {
    // Reported below.
  }
  throw new Error(`${path} is not as this terrabun's release --split writes it. Build that part again.`);
}

/** The records of `version` in `dir`, or up to two folders below it, where CI systems put what they download. */
function recordsIn(dir: string, version: string): string[] {
  if (!existsSync(dir) || !statSync(dir).isDirectory()) {
    throw new Error(`--merge names ${dir}, which is not a folder. Name one that terrabun release --split wrote to.`);
  }
  const scan = (depth: string): string[] => [
    ...new Bun.Glob(`${depth}*${RECORD}`).scanSync({ cwd: dir, followSymlinks: true }),
  ];
  const all = ["", "*/", "*/*/"].flatMap(scan).sort();
  const wanted = all.filter((path) => basename(path).split("_")[1] === version);
  if (wanted.length > 0) return wanted.map((path) => join(dir, path));
  const others = all.length > 0 ? `, only ${all.join(", ")}` : "";
  throw new Error(
    `${dir} has no part of ${version}${others}. Run terrabun release --split with that version, and keep its ${RECORD} file beside the zip.`,
  );
}

function checkAgreement(record: PartRecord & { path: string }, other: Shared, otherName: string): void {
  for (const [key, what] of Object.entries(SHARED) as [keyof Shared, string][]) {
    const [own, expected] = [record[key], other[key]];
    if (own === undefined || expected === undefined || String(own) === String(expected)) continue;
    throw new Error(
      `${record.path} has the ${what} ${own}, and ${otherName} ${expected}. Build and join the parts from the same source, with the same flags.`,
    );
  }
}

/** Reads the parts in `dirs`. Throws unless each is whole, and all were built from the same source as this run's. */
export async function readParts(
  dirs: readonly string[],
  run: Recipe & { entries: string[]; protocol?: 5 | 6 | undefined },
): Promise<Subject> {
  const records = await Promise.all(dirs.flatMap((dir) => recordsIn(dir, run.version)).map(readRecord));
  const [first] = records;
  if (!first) throw new Error("--merge takes the folders of the parts.");
  const { name } = parseAddress(first.address);
  const expected: Shared = { ...sharedBy(run.entries, run), ...(run.protocol && { protocols: [run.protocol] }) };
  const parts = new Map<Target, Uint8Array>();
  for (const record of records) checkAgreement(record, expected, "this run");
  for (const record of records) {
    for (const other of records) checkAgreement(record, other, other.path);
    const twin = records.find((other) => other.target === record.target && other.sha256 !== record.sha256);
    if (twin) throw new Error(`${record.path} and ${twin.path} are different builds for ${record.target}. Keep one.`);
    const zip = join(dirname(record.path), assetNames(name, run.version).zip(record.target));
    const archive = await readBytes(zip);
    if (sha256(archive) !== record.sha256) {
      throw new Error(`${zip} has changed since it was built and tried. Copy it again, or build that part again.`);
    }
    parts.set(record.target, archive);
  }
  // An addon that only some platforms load is not needed on a further one.
  const addonOwners = first.addonOwners.filter((owner) =>
    records.every((record) => record.addonOwners.includes(owner)),
  );
  const program = { entries: run.entries, address: first.address, name, protocols: first.protocols, addonOwners };
  return { program, description: first.schema, parts };
}
