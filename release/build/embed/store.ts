import { copyFileSync, mkdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fromHere } from "../packages.ts";

const FOLDER = "files";

/** Where a file of the build machine lies in the executable, from its root. A closing slash is kept. */
export function placeOf(path: string): string {
  const steps = fromHere(path)
    .split("/")
    .map((step) => (step === ".." ? "_parent" : step.replace(/:$/, "")));
  return [FOLDER, ...steps].filter(Boolean).join("/") + (/[\\/]$/.test(path) ? "/" : "");
}

/** The file at `path`, or those in that folder that are not hidden, as absolute paths. None if there is no such path. */
export function filesAt(path: string): string[] {
  let isFolder: boolean;
  try {
    isFolder = statSync(path).isDirectory();
  } catch {
    return [];
  }
  if (!isFolder) return [resolve(path)];
  return Array.from(new Bun.Glob("**").scanSync({ cwd: path, followSymlinks: true }), (file) =>
    resolve(path, file),
  ).sort();
}

/** Gathers the files that an executable embeds, in a `folder` for Bun's `assets`. */
export class FileStore {
  readonly folder: string;
  /** Absolute paths of the originals. */
  readonly files: Set<string> = new Set();
  readonly #scratch: string;

  constructor(scratch: string) {
    this.#scratch = scratch;
    this.folder = join(scratch, FOLDER);
    mkdirSync(this.folder);
  }

  add(file: string): void {
    if (this.files.has(file)) return;
    this.files.add(file);
    const copy = join(this.#scratch, placeOf(file));
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(file, copy);
  }
}
