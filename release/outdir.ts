import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { AssetNames } from "./assets.ts";
import { sha256 } from "./checksums.ts";

/**
 * The files of an earlier run for this version that a new run, making `zips`, would leave behind.
 * Throws if one is in the way that the earlier SHA256SUMS does not vouch for: it is not ours to delete.
 */
export function findLeftovers(outdir: string, names: AssetNames, zips: string[]): string[] {
  if (!existsSync(outdir) || !statSync(outdir).isDirectory()) return [];
  const entries = readdirSync(outdir, { withFileTypes: true }).filter(({ name }) => name.startsWith(names.prefix));
  const ours = [...zips, names.checksums, names.signature, names.manifest, names.publicKey, names.address];
  const folder = entries.find((entry) => entry.isDirectory() && ours.includes(entry.name));
  if (folder) throw new Error(`${join(outdir, folder.name)} is a folder. Move it, or choose another --outdir.`);

  const files = entries.map(({ name }) => name);
  const earlier = files.includes(names.checksums) ? readFileSync(join(outdir, names.checksums), "utf8") : "";
  const dropped = files.filter((file) => file.endsWith(".zip") && !zips.includes(file));
  for (const file of dropped) {
    const path = join(outdir, file);
    if (statSync(path).isFile() && earlier.includes(`${sha256(readFileSync(path))}  ${file}\n`)) continue;
    throw new Error(`${path} would pass for part of this release, and is not. Move it, or choose another --outdir.`);
  }
  // A signature of the earlier checksums must not outlive them.
  return [...dropped, ...files.filter((file) => file === names.signature)];
}

/** Moves a finished release into place. Synchronous, so that Ctrl-C cannot land between two files. */
export function moveIn(staged: string, outdir: string, leftovers: string[]): void {
  for (const file of leftovers) rmSync(join(outdir, file), { force: true });
  for (const file of readdirSync(staged)) renameSync(join(staged, file), join(outdir, file));
}
