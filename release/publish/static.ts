import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { type Address, fullSources } from "../../src/provider/address.ts";
import { sha256 } from "../checksums.ts";
import { writeWhole } from "../scratch.ts";
import { keyId } from "../signing/keys.ts";
import { splitTarget } from "../targets.ts";
import { readText } from "../text.ts";
import type { Release } from "../verify.ts";
import { signatureProblem } from "./signed-by.ts";
import { alreadyPublished, converge, type PublishOptions } from "./steps.ts";

interface StaticOptions extends PublishOptions {
  /** The folder that a web server serves. */
  to: string;
  address: Address;
}

const DISCOVERY = ".well-known/terraform.json";
const PROVIDERS = "/v1/providers/";

const json = (value: unknown): Blob => new Blob([`${JSON.stringify(value, null, 2)}\n`]);
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Reads a document of the site, if it is there. One that is damaged is never written over: it lists other versions. */
async function readDocument<T>(
  path: string,
  valid: (document: Record<string, unknown>) => boolean,
): Promise<T | undefined> {
  if (!existsSync(path)) return undefined;
  const text = await readText(path);
  try {
    const document: unknown = JSON.parse(text);
    if (isObject(document) && valid(document)) return document as T;
  } catch {
    // Reported below.
  }
  throw new Error(`${path} is not the JSON document that Terraform expects there. Repair or restore it.`);
}

/** This version's files in one folder of the mirror, by path in the site. */
function mirrorFiles(release: Release, mirror: string): [string, Blob][] {
  const { names, packages, key, version } = release;
  const assets = [...release.checksums.keys(), names.checksums, ...(key ? [names.signature] : [])];
  const archives = packages.map((one) => [
    one.target,
    { url: one.file, hashes: [one.contentHash, `zh:${one.sha256}`] },
  ]);
  return [
    ...assets.map((file): [string, Blob] => [`${mirror}/${file}`, Bun.file(join(release.dir, file))]),
    [`${mirror}/${version}.json`, json({ archives: Object.fromEntries(archives) })],
  ];
}

/** The registry's download documents, which point into `mirror`. An unsigned release has none. */
function registryFiles(release: Release, mirror: string, registry: string): [string, Blob][] {
  const { names, packages, key, version, protocols } = release;
  if (!key) return [];
  return packages.map(({ target, file, sha256: shasum }) => {
    const { os, arch } = splitTarget(target);
    const folder = `${registry}/${version}/download/${os}`;
    const url = (asset: string): string => posix.relative(`/${folder}`, `/${mirror}/${asset}`);
    const document = {
      ...{ protocols, os, arch, filename: file, shasum },
      download_url: url(file),
      shasums_url: url(names.checksums),
      shasums_signature_url: url(names.signature),
      signing_keys: { gpg_public_keys: [{ key_id: keyId(key), ascii_armor: key.armor() }] },
    };
    return [`${folder}/${arch}`, json(document)];
  });
}

type MirrorIndex = { versions: Record<string, unknown> };

const readIndex = (folder: string): Promise<MirrorIndex | undefined> =>
  readDocument<MirrorIndex>(join(folder, "index.json"), (found) => isObject(found.versions));

/** The files of versions that one folder of the mirror lists and another lacks, by their path in the other. */
function earlierFiles(from: string, to: string, name: string, versions: readonly string[]): [string, Blob][] {
  const belongs = (file: string): boolean =>
    versions.some((one) => file === `${one}.json` || file.startsWith(`terraform-provider-${name}_${one}_`));
  return (versions.length > 0 ? readdirSync(from) : [])
    .filter(belongs)
    .map((file) => [`${to}/${file}`, Bun.file(join(from, file))]);
}

/**
 * Adds a release to a folder that serves as a provider registry and, under `mirror/`, as a mirror. A mirror files a
 * provider by its host, so one in the default registry goes under both Terraform's and OpenTofu's.
 */
export async function publishToFolder(release: Release, options: StaticOptions): Promise<void> {
  const { address, to } = options;
  const { version, names, packages, protocols, key } = release;
  if (address.name !== release.name) {
    throw new Error(`This is a release of ${release.name}, so its address must end with /${release.name}.`);
  }
  const home = `mirror/${address.source}`;
  const registry = `${PROVIDERS.slice(1)}${address.namespace}/${address.name}`;
  const at = (path: string): string => join(to, path);

  const discovery = await readDocument<Record<string, unknown>>(at(DISCOVERY), () => true);
  if (key && (discovery?.["providers.v1"] ?? PROVIDERS) !== PROVIDERS) {
    throw new Error(`${at(DISCOVERY)} points to another provider registry. Choose another folder for --to.`);
  }
  const listing = await readDocument<{ versions: { version: string }[] }>(
    at(`${registry}/versions`),
    (found) => Array.isArray(found.versions) && found.versions.every((one) => typeof one.version === "string"),
  );
  const inRegistry = listing?.versions.some((one) => one.version === version) ?? false;

  const isThere = async (path: string, content: Blob): Promise<boolean> =>
    existsSync(at(path)) && sha256(await Bun.file(at(path)).bytes()) === sha256(await content.bytes());
  const holdsRelease = (mirror: string): Promise<boolean> =>
    isThere(`${mirror}/${names.checksums}`, Bun.file(join(release.dir, names.checksums)));
  const published = `${address.namespace}/${address.name} ${version}`;
  const differs = (): Error => alreadyPublished(published, `its files in ${to} differ`);

  // The registry's paths have no host in them, so its files may lie under any of the mirror's.
  if (inRegistry) {
    const hosts = existsSync(at("mirror")) ? readdirSync(at("mirror")) : [];
    let found = false;
    for (const mirror of hosts.map((host) => `mirror/${host}/${address.namespace}/${address.name}`)) {
      if (!(await holdsRelease(mirror))) continue;
      found = true;
      const signature = Bun.file(at(`${mirror}/${names.signature}`));
      const problem =
        key && (await signature.exists()) && (await signatureProblem(release, await signature.bytes(), [key]));
      if (problem) throw alreadyPublished(published, `its signature in ${to} differs: ${problem}`);
    }
    if (!found) throw differs();
  }

  const files = new Map<string, Blob>();
  const lists = new Map<string, Blob>();
  const atHome = Object.keys((await readIndex(at(home)))?.versions ?? {});
  for (const mirror of fullSources(address).map((source) => `mirror/${source}`)) {
    const index = await readIndex(at(mirror));
    const isListed = (one: string): boolean => Object.hasOwn(index?.versions ?? {}, one);
    if (isListed(version) && !(await holdsRelease(mirror))) throw differs();
    const lacking = [...new Set([...atHome, version])].filter((one) => !isListed(one));
    const earlier = lacking.filter((one) => one !== version);
    for (const [path, content] of [
      ...earlierFiles(at(home), mirror, address.name, earlier),
      ...mirrorFiles(release, mirror),
    ])
      files.set(path, content);
    const versions = { ...index?.versions, ...Object.fromEntries(lacking.map((one) => [one, {}])) };
    if (lacking.length > 0) lists.set(`${mirror}/index.json`, json({ ...index, versions }));
  }
  if (key && !discovery?.["providers.v1"]) lists.set(DISCOVERY, json({ ...discovery, "providers.v1": PROVIDERS }));
  if (key && !inRegistry) {
    const entry = { version, protocols, platforms: packages.map(({ target }) => splitTarget(target)) };
    const versions = [...(listing?.versions ?? []), entry].sort((a, b) => Bun.semver.order(a.version, b.version));
    lists.set(`${registry}/versions`, json({ ...listing, versions }));
  }

  // The published signature stays, and with it the key that the download documents name.
  const isSettled = (path: string): boolean =>
    inRegistry && (path.startsWith(`${registry}/`) || path.endsWith(names.signature)) && existsSync(at(path));
  await converge(options, async (step) => {
    // The lists come last, so that they never name a version whose files are not all there.
    for (const [path, content] of [...files, ...registryFiles(release, home, registry), ...lists]) {
      if (isSettled(path) || (await isThere(path, content))) continue;
      await step(`write ${path}`, async () => writeWhole(at(path), await content.bytes()));
    }
  });
}
