/**
 * Terraform waits until nothing holds the provider's output pipes, and stops reading one at a line over 64 KB. So no
 * child may inherit them. Descriptors 1 and 2 go to unnamed files instead, which never block and are read into the log.
 */
import { fstatSync, ftruncateSync, openSync, readSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { temporaryDirectories } from "../lifecycle/call/temporary-directories.ts";
import type { Level } from "../log/levels.ts";
import { openScope } from "../log/scope.ts";
import { lineLogger } from "../log/streams.ts";
import { redirect, setStderrAside } from "./stdio.ts";

/** A file that has been read to its end is emptied once it is this large. */
const MAX_BYTES = 1 << 20;

/** In the first temporary directory that can be written. */
function openTemporaryFile(): { path: string; file: number } {
  let failure: unknown;
  for (const directory of temporaryDirectories()) {
    const path = join(directory.path, `terrabun-${crypto.randomUUID()}`);
    try {
      return { path, file: openSync(path, "wx+", 0o600) };
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

class Spill {
  readonly file: number;
  readonly #log: (chunk: Uint8Array) => void;
  #read = 0;

  constructor(descriptor: 1 | 2, level: Level) {
    const { path, file } = openTemporaryFile();
    this.file = file;
    redirect(descriptor, path);
    unlinkSync(path);
    this.#log = lineLogger(level);
  }

  drain(): void {
    const { size } = fstatSync(this.file);
    // A child that opened /dev/stderr afresh has emptied it.
    if (size < this.#read) this.#read = 0;
    while (this.#read < size) {
      const chunk = Buffer.allocUnsafe(Math.min(size - this.#read, MAX_BYTES));
      const length = readSync(this.file, chunk, 0, chunk.length, this.#read);
      if (length === 0) break;
      this.#read += length;
      this.#log(chunk.subarray(0, length));
    }
    if (size < MAX_BYTES || fstatSync(this.file).size > size) return;
    ftruncateSync(this.file);
    this.#read = 0;
  }
}

export interface Spilled {
  /** The pipe to Terraform, and the file that has taken its place. */
  readonly realStderr: number;
  readonly stderrFile: number;
  /** Logs what has been written since the last time. */
  drain(): void;
}

/** `undefined` where the system does not allow it: on Windows, or without `/dev/fd` or a temporary directory. */
export function spillOutput(): Spilled | undefined {
  if (process.platform === "win32") return undefined;
  try {
    const realStderr = setStderrAside();
    const [stdout, stderr] = [new Spill(1, "info"), new Spill(2, "warn")];
    const drain = (): void => {
      // No call vouches for this text, so whatever looks like a secret is masked too.
      const scope = openScope(() => ({}));
      const both = (): void => [stdout, stderr].forEach((spill) => void spill.drain());
      scope?.hold();
      if (scope) scope.run(both);
      else both();
      scope?.release(true);
    };
    return { realStderr, stderrFile: stderr.file, drain };
  } catch {
    return undefined;
  }
}
