/** Finds an earlier release or another schema to compare with, and describes it. */
import { existsSync, statSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type Description, describeModules } from "../src/diff/index.ts";
import { describeExecutable } from "../src/diff/read/executable.ts";
import { isStoredDescription, readStoredDescription } from "../src/diff/read/stored.ts";
import { isTerraformSchemas, readTerraformSchemas } from "../src/diff/read/terraform-json.ts";
import { unzip } from "./archive.ts";
import { assetNames } from "./assets.ts";
import { parseChecksums, sha256 } from "./checksums.ts";
import type { ReleaseLocation } from "./find.ts";
import { hostTarget } from "./targets.ts";
import { readBytes, readText } from "./text.ts";
import { isPrerelease, isVersion } from "./version.ts";

export interface Previous {
  readonly description: Description;
  /** Known for a release, and for a file that is named like a part of one. */
  readonly version: string | undefined;
  /** Where it was found, for messages. */
  readonly source: string;
}

/** What picks one of several providers in a file, or one of several releases in a folder. */
export interface Wanted {
  /** The provider's address, or only its last parts. */
  readonly address?: string | undefined;
  /** The version being released. The previous release is the last one before it. */
  readonly version?: string | undefined;
}

/** The file beside a release that holds `formatDescription` of it. Like its address, it is not a release asset. */
export const schemaFile = (name: string, version: string): string => `${assetNames(name, version).prefix}schema.json`;

const SIDES =
  "Name a module, a provider's executable or zip, a release's folder, or the output of terraform providers schema -json.";

/** The releases in a folder, oldest first. A download may be no more than one zip. */
async function releasesIn(dir: string, { address }: Wanted): Promise<ReleaseLocation[]> {
  const found = new Map<string, ReleaseLocation>();
  for (const file of await readdir(dir)) {
    const [, name, version] =
      /^terraform-provider-([^_]+)_([^_]+)_(SHA256SUMS|schema\.json|\w+\.zip)$/.exec(file) ?? [];
    if (name && version && isVersion(version)) found.set(`${name} ${version}`, { dir, name, version });
  }
  const all = [...found.values()].sort((a, b) => Bun.semver.order(a.version, b.version));
  return address === undefined ? all : all.filter(({ name }) => name === address.split("/").at(-1));
}

/** Users come from the last final release. Only without one do they come from a prerelease. */
function lastBefore(releases: readonly ReleaseLocation[], version: string): ReleaseLocation | undefined {
  const earlier = releases.filter((release) => Bun.semver.order(release.version, version) < 0);
  return earlier.findLast((release) => !isPrerelease(release.version)) ?? earlier.at(-1);
}

async function describeZip(path: string): Promise<Description> {
  const archive = await readBytes(path);
  const sums = join(dirname(path), basename(path).replace(/_[a-z]+_[a-z0-9]+\.zip$/, "_SHA256SUMS"));
  if (sums.endsWith("_SHA256SUMS") && existsSync(sums)) {
    if (parseChecksums(await readText(sums)).get(basename(path)) !== sha256(archive)) {
      throw new Error(`${path} is not the file that ${basename(sums)} lists, so it was not run. Get the original.`);
    }
  }
  const files = await unzip(archive).catch((cause: Error) => {
    throw new Error(`${path} cannot be unpacked (${cause.message}). Get the original.`, { cause });
  });
  const main = files
    .map(({ name }) => name)
    .sort()
    .find((name) => /^terraform-provider-[^/]+$/.test(name));
  if (!main) throw new Error(`${path} holds no terraform-provider-NAME. ${SIDES}`);
  const folder = await mkdtemp(join(tmpdir(), "terrabun-diff-"));
  try {
    for (const { name, content } of files.filter((file) => !file.name.endsWith("/"))) {
      const target = resolve(folder, name);
      if (!target.startsWith(folder + sep))
        throw new Error(`${path} holds ${JSON.stringify(name)}, which lies outside it. Get the original.`);
      await mkdir(dirname(target), { recursive: true });
      await writeFile(target, content, { mode: 0o700 });
    }
    return await describeExecutable(join(folder, main), path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function describeJson(path: string, { address }: Wanted): Promise<Description> {
  const text = await readText(path);
  let json: unknown;
  try {
    // Terraform prints its warnings, such as the one about dev_overrides, around the line of JSON.
    json = JSON.parse(/^\{"format_version".*\}$/m.exec(text)?.[0] ?? text);
  } catch (cause) {
    throw new Error(`${path} is ${text.trim() ? "neither a program nor valid JSON" : "empty"}. ${SIDES}`, { cause });
  }
  if (isStoredDescription(json)) return readStoredDescription(json, path);
  if (isTerraformSchemas(json)) return readTerraformSchemas(json, path, address);
  throw new Error(`${path} is JSON, but holds no provider's schema. ${SIDES}`);
}

/** ELF, PE, Mach-O of one architecture or several, and a script. */
const PROGRAM = /^(7f454c46|4d5a|cffaedfe|cafebabe|2321)/;

async function describeFile(path: string, wanted: Wanted): Promise<Description> {
  if (/\.[cm]?[jt]sx?$/.test(path)) return describeModules([path]);
  const start = (await Bun.file(path).slice(0, 4).bytes()).toHex();
  if (start.startsWith("504b")) return describeZip(path);
  return PROGRAM.test(start) ? describeExecutable(path) : describeJson(path, wanted);
}

/** The file that can say what schema a release has, on this machine. */
function schemaSource({ dir, name, version }: ReleaseLocation): string | undefined {
  const files = [schemaFile(name, version), assetNames(name, version).zip(hostTarget())];
  return files.map((file) => join(dir, file)).find((path) => existsSync(path));
}

async function loadFolder(dir: string, wanted: Wanted): Promise<Previous> {
  const all = await releasesIn(dir, {});
  const names = new Set(all.map(({ name }) => name));
  const releases = names.size > 1 ? await releasesIn(dir, wanted) : all;
  if (all.length === 0) {
    // Where Terraform installs a provider, and where `terrabun build` writes one.
    const [only, ...others] = (await readdir(dir)).filter((file) => file.startsWith("terraform-provider-"));
    if (only && others.length === 0) return loadPrevious(join(dir, only), wanted);
    throw new Error(`${dir} holds no release. ${SIDES}`);
  }
  if (new Set(releases.map(({ name }) => name)).size !== 1) {
    throw new Error(`${dir} holds releases of ${[...names].join(" and ")}. Name the zip of one.`);
  }
  const release = wanted.version === undefined ? releases.at(-1) : lastBefore(releases, wanted.version);
  if (!release) {
    throw new Error(
      `${dir} holds ${releases.map(({ version }) => version).join(", ")}, and nothing before ${wanted.version}. Name an earlier release.`,
    );
  }
  const source = schemaSource(release);
  if (source) return loadPrevious(source, wanted);
  throw new Error(
    `${dir} has neither ${schemaFile(release.name, release.version)} nor a zip for ${hostTarget()}, so its schema cannot be read here. ` +
      "Add that zip, or name the output of terraform providers schema -json from a machine that runs it.",
  );
}

/** Describes what a user named: a module, an executable, a zip, a release's folder, or a schema in JSON. */
export async function loadPrevious(path: string, wanted: Wanted = {}): Promise<Previous> {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw new Error(`There is no file or folder ${path}. ${SIDES}`);
  if (found.isDirectory()) return loadFolder(path, wanted);
  // A pipe, as from `<(terraform providers schema -json)`, can be read only once.
  const description = await (found.isFile() ? describeFile(path, wanted) : describeJson(path, wanted));
  const version = /^terraform-provider-[^_]+_v?([^_]+?)(?:_|\.exe$|$)/.exec(basename(path))?.[1];
  return { description, version: version && isVersion(version) ? version : undefined, source: path };
}

/**
 * The release before `version` among those in `outdir`, if there is one. One whose schema cannot be read does not
 * stop a release that nobody asked to have compared: `warn` is told why.
 */
export async function findPrevious(
  outdir: string,
  wanted: { readonly address: string; readonly version: string },
  warn: (message: string) => void,
): Promise<Previous | undefined> {
  if (!statSync(outdir, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const release = lastBefore(await releasesIn(outdir, wanted), wanted.version);
  if (!release) return undefined;
  return loadFolder(outdir, wanted).catch((error: Error) => {
    warn(`Not compared with ${release.version}: ${error.message}`);
    return undefined;
  });
}
