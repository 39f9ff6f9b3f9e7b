import { expiry, keyId } from "./signing/keys.ts";
import type { Release } from "./verify.ts";

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** A table of the zips and their sizes, and who signed them. */
export async function describeRelease({ name, version, protocols, packages, key }: Release): Promise<string> {
  const row = (platform: string, zipped: string, unpacked: string): string =>
    `  ${platform.padEnd(26)}${zipped.padStart(9)}${unpacked.padStart(11)}`;
  const rows = packages.map(({ target, libcs, size, unpackedSize }) =>
    row(libcs.length > 0 ? `${target} (${libcs.join(", ")})` : target, megabytes(size), megabytes(unpackedSize)),
  );
  const ended = key && (await expiry(key));
  const signed = key
    ? `Signed with key ${keyId(key)}${ended ? `, which expired on ${ended}` : ""}.`
    : "Not signed: a mirror can serve it, a registry cannot.";
  const title = `terraform-provider-${name} ${version}, protocol ${protocols.join(" and ")}`;
  return [title, "", row("Platform", "Zip", "Unpacked"), ...rows, "", signed].join("\n");
}

/** The entries for a provider's `hashes` in `.terraform.lock.hcl`, in Terraform's order. */
export function lockHashes({ packages, checksums }: Release): string[] {
  const zipHashes = Array.from(checksums.values(), (hash) => `zh:${hash}`);
  return [...new Set([...packages.map((one) => one.contentHash), ...zipHashes])].sort();
}

export function lockBlock(release: Release): string {
  return ["  hashes = [", ...lockHashes(release).map((hash) => `    "${hash}",`), "  ]"].join("\n");
}
