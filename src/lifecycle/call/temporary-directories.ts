import { tmpdir } from "node:os";
import { resolve } from "node:path";

/** A place for what a provider needs on disk while it runs: its socket, and its locks. */
export interface TemporaryDirectory {
  /** Absolute. The directory may be missing, or read-only. */
  readonly path: string;
  /** Whether the user named it for providers, with `PLUGIN_UNIX_SOCKET_DIR`. */
  readonly isChosen: boolean;
}

/**
 * The places to try, best first. The order follows from the environment and the working directory alone.
 * Terraform gives the same of both to each provider that it starts, so all of them get the same list.
 */
export function temporaryDirectories(): TemporaryDirectory[] {
  const { PLUGIN_UNIX_SOCKET_DIR, TMPDIR, TMP, TEMP } = process.env;
  const lastResort = process.platform === "win32" ? tmpdir() : "/tmp";

  const directories: TemporaryDirectory[] = [];
  if (PLUGIN_UNIX_SOCKET_DIR) directories.push({ path: resolve(PLUGIN_UNIX_SOCKET_DIR), isChosen: true });
  for (const path of [TMPDIR, TMP, TEMP, lastResort]) {
    if (path) directories.push({ path: resolve(path), isChosen: false });
  }
  return directories;
}
