import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import type { ArchiveFile } from "../archive.ts";
import { filesAt } from "../build/embed/store.ts";
import { isWithin } from "../build/packages.ts";
import { BUILD_NAMES, LIBRARY_FOLDER } from "./launcher.ts";
import { licenceFiles, NOTICES } from "./notices.ts";

const RESERVED = [NOTICES, LIBRARY_FOLDER, ...Object.values(BUILD_NAMES)].map((name) => name.toLowerCase());

/** The author's files for every zip: the project's licence, and what `paths` name. One from outside it lies at the top. */
export function includedFiles(paths: readonly string[]): ArchiveFile[] {
  // macOS and Windows take names that differ in case for one.
  const chosen = new Map<string, ArchiveFile & { path: string }>();
  for (const given of [...licenceFiles(process.cwd()), ...paths]) {
    const files = filesAt(given);
    if (files.length === 0)
      throw new Error(`--include names ${given}, where there is no file. Name a file or a folder of them.`);
    const base = isWithin(resolve(given), process.cwd()) ? process.cwd() : dirname(resolve(given));
    for (const path of files) {
      const name = relative(base, path).replaceAll(sep, "/");
      const key = name.toLowerCase();
      const [top = ""] = key.split("/");
      if (RESERVED.includes(top) || top.startsWith("terraform-provider-") || (chosen.get(key)?.path ?? path) !== path) {
        throw new Error(
          `${name} cannot go into the zips, where that name is taken. Rename it, or leave it out of --include.`,
        );
      }
      const content = readFileSync(path);
      if (/^-----BEGIN [A-Z ]*PRIVATE KEY/m.test(content.toString("latin1"))) {
        throw new Error(`${name} holds a private key, and anyone can read a zip. Leave it out of --include.`);
      }
      chosen.set(key, { path, name, content, executable: (statSync(path).mode & 0o100) !== 0 });
    }
  }
  return [...chosen.values()].map(({ path: _, ...file }) => file).sort((a, b) => (a.name < b.name ? -1 : 1));
}
