import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/**
 * Has Bun download its runtime for `bunTarget` in a process of its own, unless a person is watching. Bun reports each
 * chunk that arrives, which in a log is hundreds of lines.
 */
export async function fetchRuntimeQuietly(bunTarget: string, scratch: string): Promise<void> {
  const { BUN_INSTALL_CACHE_DIR, BUN_INSTALL = join(homedir(), ".bun") } = process.env;
  const cache = BUN_INSTALL_CACHE_DIR ?? join(BUN_INSTALL, "install/cache");
  if (process.stderr.isTTY || existsSync(join(cache, `${bunTarget.replace("arm64", "aarch64")}-v${Bun.version}`)))
    return;
  const empty = join(scratch, "empty.js");
  await Bun.write(empty, "");
  // If this fails, so does the build, with Bun's own reason.
  const command = [
    process.execPath,
    "build",
    "--compile",
    `--target=${bunTarget}`,
    empty,
    "--outfile",
    join(scratch, "empty"),
  ];
  await Bun.spawn(command, { stdout: "ignore", stderr: "ignore" }).exited;
}
