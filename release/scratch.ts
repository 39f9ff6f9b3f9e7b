import { rmSync } from "node:fs";
import { mkdir, mkdtemp, rename } from "node:fs/promises";
import { basename, dirname, join } from "node:path";

/**
 * Lends a hidden folder inside `parent`, and removes it afterwards, on Ctrl-C too.
 * It shares a file system with `parent`, so a finished file moves into place in one step.
 */
export async function withScratch<T>(parent: string, use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    await mkdir(parent, { recursive: true });
    folder = await mkdtemp(join(parent, ".terrabun-"));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot write in ${parent} (${code}). Name a folder that you can write to.`, { cause });
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const interrupt = (signal: string): void => process.exit(signal === "SIGINT" ? 130 : 143);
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
