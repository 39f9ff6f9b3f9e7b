import { mkdir, mkdtemp, realpath, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadEntries } from "../../mux/mux.ts";
import type { Router } from "../../mux/router.ts";
import { PACKAGE_ROOT } from "../new/vendor.ts";

export async function writeAll(folder: string, files: Iterable<readonly [string, string | Uint8Array]>): Promise<void> {
  for (const [path, content] of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content);
  }
}

/** Loads a project that is not on disk yet, or has nothing installed, from a temporary folder with this very terrabun. */
export async function withStaged<T>(
  files: Iterable<readonly [string, string | Uint8Array]>,
  use: (router: Router, folder: string) => T | Promise<T>,
): Promise<T> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), "terrabun-stage-")));
  try {
    await writeAll(folder, files);
    await mkdir(join(folder, "node_modules"));
    await symlink(PACKAGE_ROOT, join(folder, "node_modules", "terrabun"), "junction");
    const name = "src/index.ts";
    return await use(await loadEntries([{ name, load: () => import(join(folder, name)) }]), folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
