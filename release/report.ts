import { fromHere, isDependency, packageOf } from "./build/packages.ts";
import type { Cost } from "./build/trim/costs.ts";
import { expiry, keyId } from "./signing/keys.ts";
import type { Release } from "./verify.ts";

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** Lines on what a build has embedded, since anyone can read that, and on what it could not. */
export function describeEmbedded({ embedded, warnings }: { embedded: string[]; warnings: string[] }): string[] {
  const names = [
    ...new Set(embedded.map((file) => (isDependency(file) ? `files of ${packageOf(file)?.name}` : fromHere(file)))),
  ];
  const more = names.length > 10 ? ` and ${names.length - 10} more` : "";
  const list = names.length > 0 ? [`Embedded ${names.slice(0, 10).join(", ")}${more}`] : [];
  return [...list, ...warnings.map((warning) => `Warning: ${warning}`)];
}

/** A table of what an author could do without. */
export function describeCosts(costs: readonly Cost[]): string {
  const row = (installed: string, zipped: string, text: string): string =>
    `  ${installed.padStart(9)}${zipped.padStart(10)}  ${text}`.trimEnd();
  const rows = costs.flatMap(({ what, places, installed, zipped }) => [
    row(megabytes(installed), megabytes(zipped), what),
    ...places.slice(0, 10).map((place) => row("", "", `  ${place}`)),
    ...(places.length > 10 ? [row("", "", `  and ${places.length - 10} more`)] : []),
  ]);
  return [row("Installed", "Zipped", "Added by"), ...rows].join("\n");
}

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
