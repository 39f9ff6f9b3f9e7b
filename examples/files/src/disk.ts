import { resolve } from "node:path";
import { type ErrorCode, ProviderError } from "terrabun";

const FAILURES: Record<string, [summary: string, code: ErrorCode, advice: string]> = {
  ENOENT: ["No such file or directory", "not_found", "Check the path."],
  EEXIST: ["The path exists already", "already_exists", "Import it, or remove it first."],
  EACCES: ["Permission denied", "permission_denied", "Check its owner and mode."],
  EISDIR: ["The path is a directory", "failed_precondition", "Give the path of a file."],
  ENOTDIR: ["Part of the path is not a directory", "failed_precondition", "Check the path."],
  ENOTEMPTY: ["The directory is not empty", "failed_precondition", "Remove what is in it first."],
};

/** The provider's client: the file system below a root. */
export class Disk {
  constructor(readonly root: string) {}

  /** Runs `work` on the absolute path, and turns the system's errors into ones that users can act on. */
  async at<T>(path: string, work: (absolute: string) => Promise<T>): Promise<T> {
    const absolute = resolve(this.root, path);
    try {
      return await work(absolute);
    } catch (error) {
      const failure = error instanceof Error && "code" in error ? FAILURES[String(error.code)] : undefined;
      if (!failure) throw error;
      const [summary, code, advice] = failure;
      throw new ProviderError(summary, { detail: `${absolute}: ${advice}`, path: "path", code });
    }
  }
}
