import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const PACKAGE_ROOT: string = join(import.meta.dir, "..", "..", "..");

/**
 * This very copy of terrabun as a tarball. The package is on no registry, and the path or URL that it was installed
 * from may mean nothing on another machine, such as the one that runs a project's workflows.
 */
export async function packSelf(): Promise<Uint8Array> {
  // Only a checkout can make the declarations, and only there can they be stale.
  const isCheckout = ["tsconfig.types.json", "node_modules/typescript"].every((path) =>
    existsSync(join(PACKAGE_ROOT, path)),
  );
  const folder = await mkdtemp(join(tmpdir(), "terrabun-pack-"));
  try {
    const tarball = join(folder, "terrabun.tgz");
    const args = ["pm", "pack", "--quiet", "--filename", tarball, ...(isCheckout ? [] : ["--ignore-scripts"])];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: PACKAGE_ROOT, encoding: "utf8" });
    if (status !== 0)
      throw new Error(`The copy of terrabun in ${PACKAGE_ROOT} could not be packed:\n${stdout}${stderr}`);
    return await readFile(tarball);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
