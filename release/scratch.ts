import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { rename } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { isAlive } from "../src/lifecycle/call/processes.ts";

const MACHINE = Bun.hash.crc32(hostname()).toString(16);
const SCRATCH = /^\.terrabun-(?:([\da-f]+)-(\d+)-)?[A-Za-z\d]{6}$/;
const DAY = 86_400_000;
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

/** Removes the folders of runs that were killed. On another machine, or once its id is reused, only age shows that. */
function sweep(parent: string): void {
  for (const name of readdirSync(parent)) {
    const [found, machine, pid] = SCRATCH.exec(name) ?? [];
    if (!found) continue;
    const path = join(parent, name);
    try {
      const isAbandoned = (machine === MACHINE && !isAlive(Number(pid))) || Date.now() - statSync(path).mtimeMs > DAY;
      if (isAbandoned) rmSync(path, { recursive: true, force: true });
    } catch {
      // It is another user's, or another run has just removed it.
    }
  }
}

/**
 * Lends a hidden folder inside `parent`, and removes it afterwards, on Ctrl-C too. After a kill, the next run does.
 * It shares a file system with `parent`, so a finished file moves into place in one step.
 */
export async function withScratch<T>(parent: string, use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    // Synchronous, so that nothing is made again just after Ctrl-C has removed an outer folder.
    mkdirSync(parent, { recursive: true });
    sweep(parent);
    folder = mkdtempSync(join(parent, `.terrabun-${MACHINE}-${process.pid}-`));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot write in ${parent} (${code}). Name a folder that you can write to.`, { cause });
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const interrupt = (signal: keyof typeof SIGNALS): void => process.exit(SIGNALS[signal]);
  process.on("exit", remove).on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    return await use(folder);
  } finally {
    remove();
    process.off("exit", remove);
    process.off("SIGINT", interrupt);
    process.off("SIGTERM", interrupt);
  }
}

/** Writes a file so that a reader sees the old content or the new, never a part. */
export async function writeWhole(path: string, content: Uint8Array): Promise<void> {
  await withScratch(dirname(path), async (folder) => {
    const draft = join(folder, basename(path));
    await Bun.write(draft, content);
    await rename(draft, path);
  });
}
