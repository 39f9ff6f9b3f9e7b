import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { Address } from "../../src/provider/address.ts";
import { sha256 } from "../checksums.ts";
import { writeWhole } from "../scratch.ts";
import { keyId } from "../signing/keys.ts";
import { splitTarget } from "../targets.ts";
import { readText } from "../text.ts";
import type { Release } from "../verify.ts";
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

/** The files that belong to this version alone, by path in the site. An unsigned release has only the mirror's. */
function versionFiles(release: Release, mirror: string, registry: string): Map<string, Blob> {
  const { names, packages, key, version, protocols } = release;
  const assets = [...release.checksums.keys(), names.checksums, ...(key ? [names.signature] : [])];
  const files = new Map<string, Blob>(assets.map((file) => [`${mirror}/${file}`, Bun.file(join(release.dir, file))]));
  const archives = packages.map((one) => [
    one.target,
    { url: one.file, hashes: [one.contentHash, `zh:${one.sha256}`] },
  ]);
  files.set(`${mirror}/${version}.json`, json({ archives: Object.fromEntries(archives) }));
  if (!key) return files;
  for (const { target, file, sha256: shasum } of packages) {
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
    files.set(`${folder}/${arch}`, json(document));
  }
  return files;
}

/** Adds a release to a folder that serves as a provider registry and, under `mirror/`, as a mirror. */
export async function publishToFolder(release: Release, options: StaticOptions): Promise<void> {
  const { address, to } = options;
  const { version, names, packages, protocols, key } = release;
  if (address.name !== release.name) {
    throw new Error(`This is a release of ${release.name}, so its address must end with /${release.name}.`);
  }
  const mirror = `mirror/${address.source}`;
  const registry = `${PROVIDERS.slice(1)}${address.namespace}/${address.name}`;
  const at = (path: string): string => join(to, path);

  const discovery = await readDocument<Record<string, unknown>>(at(DISCOVERY), () => true);
  if (key && (discovery?.["providers.v1"] ?? PROVIDERS) !== PROVIDERS) {
    throw new Error(`${at(DISCOVERY)} points to another provider registry. Choose another folder for --to.`);
  }
  const index = await readDocument<{ versions: object }>(at(`${mirror}/index.json`), (found) =>
    isObject(found.versions),
  );
  const listing = await readDocument<{ versions: { version: string }[] }>(
    at(`${registry}/versions`),
    (found) => Array.isArray(found.versions) && found.versions.every((one) => typeof one.version === "string"),
  );
  const inMirror = index !== undefined && Object.hasOwn(index.versions, version);
  const inRegistry = listing?.versions.some((one) => one.version === version) ?? false;

  const files = versionFiles(release, mirror, registry);
  const isThere = async (path: string, content: Blob): Promise<boolean> =>
    existsSync(at(path)) && sha256(await Bun.file(at(path)).bytes()) === sha256(await content.bytes());
  if (inMirror || inRegistry) {
    const same = await isThere(`${mirror}/${names.checksums}`, Bun.file(join(release.dir, names.checksums)));
    if (!same) throw alreadyPublished(`${address.namespace}/${address.name} ${version}`, `its files in ${to} differ`);
  }
  // The published signature stays, and with it the key that the download documents name.
  const isSettled = (path: string): boolean =>
    inRegistry && (path.startsWith(registry) || path.endsWith(names.signature)) && existsSync(at(path));

  // The lists come last, so that they never name a version whose files are not all there.
  if (!inMirror) files.set(`${mirror}/index.json`, json({ ...index, versions: { ...index?.versions, [version]: {} } }));
  if (key && !discovery?.["providers.v1"]) files.set(DISCOVERY, json({ ...discovery, "providers.v1": PROVIDERS }));
  if (key && !inRegistry) {
    const entry = { version, protocols, platforms: packages.map(({ target }) => splitTarget(target)) };
    const versions = [...(listing?.versions ?? []), entry].sort((a, b) => Bun.semver.order(a.version, b.version));
    files.set(`${registry}/versions`, json({ ...listing, versions }));
  }

  await converge(options, async (step) => {
    for (const [path, content] of files) {
      if (isSettled(path) || (await isThere(path, content))) continue;
      await step(`write ${path}`, async () => writeWhole(at(path), await content.bytes()));
    }
  });
}
