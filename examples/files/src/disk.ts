import type { Stats } from "node:fs";
import { lstat, open, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { type ErrorCode, NotFoundError, ProviderError } from "terrabun";

type Kind = "file" | "directory";

const FAILURES: Record<string, [summary: string, code: ErrorCode, advice: string]> = {
  ENOENT: ["No such file or directory", "not_found", "Check the path."],
  EEXIST: ["The path exists already", "already_exists", "Import it, or remove it first."],
  EACCES: ["Permission denied", "permission_denied", "Check its owner and mode."],
  EPERM: ["Permission denied", "permission_denied", "Only its owner can change it."],
  EISDIR: ["The path is a directory", "failed_precondition", "Give the path of a file."],
  ENOTDIR: ["Part of the path is not a directory", "failed_precondition", "Check the path."],
  ENOTEMPTY: ["The directory is not empty", "failed_precondition", "Remove what is in it first."],
};

/** The system's name for an error, such as `"ENOENT"`. */
export const codeOf = (error: unknown): string => (error instanceof Error && "code" in error ? String(error.code) : "");

/** The provider's client: the file system, as seen from a root. */
export class Disk {
  constructor(private readonly root: string) {}

  /** Runs `work` on the absolute path, and turns the system's errors into ones that users can act on. */
  async at<T>(path: string, work: (absolute: string) => Promise<T>): Promise<T> {
    const absolute = resolve(this.root, path);
    try {
      return await work(absolute);
    } catch (error) {
      const failure = FAILURES[codeOf(error)];
      if (!failure) throw error;
      const [summary, code, advice] = failure;
      throw new ProviderError(summary, { detail: `${absolute}: ${advice}`, path: "path", code });
    }
  }

  /** Like `at`, for what Terraform manages. If a link or anything else has taken its place, it counts as gone. */
  existing<T>(kind: Kind, path: string, work: (absolute: string, stats: Stats) => Promise<T>): Promise<T> {
    return this.at(path, async (absolute) => {
      const stats = await lstat(absolute).catch((error: unknown) => {
        if (codeOf(error) !== "ENOTDIR") throw error;
      });
      if (stats && (kind === "file" ? stats.isFile() : stats.isDirectory())) return work(absolute, stats);
      throw new NotFoundError(`The path is not a ${kind}`, { detail: `${absolute}: Plan again.`, path: "path" });
    });
  }
}

/** Readers see the old content or the new, never a part, even if the disk fills up or the power fails. */
export async function replaceFile(target: string, bytes: Uint8Array, mode: number, owner?: Stats): Promise<void> {
  const draft = join(dirname(target), `.${crypto.randomUUID()}.tmp`);
  try {
    {
      await using handle = await open(draft, "wx", 0o600);
      await handle.writeFile(bytes);
      if (owner) await handle.chown(owner.uid, owner.gid);
      await handle.chmod(mode);
      await handle.sync();
    }
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
