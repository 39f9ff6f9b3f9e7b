import { executableSuffix } from "./targets.ts";

/** The names of the files of one release, as the registries expect them. */
export interface AssetNames {
  /** What every name starts with. */
  prefix: string;
  checksums: string;
  signature: string;
  manifest: string;
  /** Kept beside the release for `verify` and `publish`; not a release asset. */
  publicKey: string;
  /** Likewise: the provider's source address, which no asset records. */
  address: string;
  zip(target: string): string;
  executable(target: string): string;
  /** The `os_arch` of a zip of this release; nothing for any other file. */
  targetOf(file: string): string | undefined;
}

export function assetNames(name: string, version: string): AssetNames {
  const prefix = `terraform-provider-${name}_${version}_`;
  return {
    prefix,
    checksums: `${prefix}SHA256SUMS`,
    signature: `${prefix}SHA256SUMS.sig`,
    manifest: `${prefix}manifest.json`,
    publicKey: `${prefix}public_key.asc`,
    address: `${prefix}address.txt`,
    zip: (target) => `${prefix}${target}.zip`,
    executable: (target) => `terraform-provider-${name}_v${version}${executableSuffix(target)}`,
    targetOf: (file) =>
      file.startsWith(prefix) ? /^([a-z]+_[a-z0-9]+)\.zip$/.exec(file.slice(prefix.length))?.[1] : undefined,
  };
}

export function formatManifest(protocols: readonly number[]): string {
  const protocol_versions = protocols.toSorted().map((major) => `${major}.0`);
  return `${JSON.stringify({ version: 1, metadata: { protocol_versions } }, null, 2)}\n`;
}

/** The protocol versions that a manifest lists, such as `["5.0", "6.0"]`. */
export function parseManifest(text: string): string[] {
  let manifest: { version?: unknown; metadata?: { protocol_versions?: unknown } } | null;
  try {
    manifest = JSON.parse(text);
  } catch (cause) {
    throw new Error("it is not JSON in UTF-8 without a byte-order mark", { cause });
  }
  if (manifest?.version !== 1) throw new Error('its "version" must be 1');
  const protocols = manifest.metadata?.protocol_versions;
  const valid = (item: unknown): boolean => typeof item === "string" && /^\d+\.\d+$/.test(item);
  if (!Array.isArray(protocols) || !protocols.every(valid) || !protocols.some((item) => /^[56]\./.test(item))) {
    throw new Error('its "metadata.protocol_versions" must list "5.0", "6.0" or both');
  }
  return protocols;
}
