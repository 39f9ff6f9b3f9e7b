/**
 * A resource's `lock`. Within a process, those who want a key queue up. Each provider alias is a process of its own, so
 * the first in the queue also takes a file that the providers of one Terraform run share.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ProviderError } from "../../../provider/errors.ts";
import type { ResourceDefinition } from "../../../provider/resource.ts";
import { waitFor } from "../../../provider/retry.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { describeFound } from "../../../values/describe.ts";
import { isNull, type Value } from "../../../values/value.ts";
import { isAlive } from "../../call/processes.ts";
import { temporaryDirectories } from "../../call/temporary-directories.ts";

/** Read before any handler runs. One that changes its environment or directory must not part its alias from the rest. */
const DIRECTORIES = temporaryDirectories();

/**
 * The errors that every process gets from a directory, and so the only ones that send a lock to the next.
 * After a passing one, such as a full disk, two aliases could each hold the lock in a place of their own.
 */
const UNUSABLE = new Set(["ENOENT", "ENOTDIR", "EACCES", "EPERM", "EROFS", "ELOOP", "ENAMETOOLONG"]);

/** For each lock's file, what settles when the last in its queue is done. */
const queues = new Map<string, Promise<unknown>>();

/** The file names for the keys of these values, in one order for all, so that no two holders wait for each other. */
function filesFor({ handlers, block, provider }: ResourceDefinition, sides: readonly Value[]): string[] {
  const files = sides.flatMap((side) => {
    const key = isNull(side) ? null : handlers.lock?.({ values: toPlain(block.root, side, "plan") });
    if (key === null || key === undefined) return [];
    if (typeof key !== "string") {
      const detail = `This is a bug in the provider: \`lock\` must return a string or null. It gave ${describeFound(key)}.`;
      throw new ProviderError("The provider returned no key to lock", { detail });
    }
    const name = Bun.SHA256.hash(JSON.stringify([process.ppid, provider.address.source, key]), "hex");
    return `terrabun-lock-${name}`;
  });
  return [...new Set(files)].sort();
}

/** Whether it made the file, which then names this process. */
function create(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx", mode: 0o600 });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

function isAbandoned(path: string): boolean {
  try {
    const holder = Number(readFileSync(path, "utf8"));
    return holder > 0 && !isAlive(holder);
  } catch {
    return false;
  }
}

/** A holder that crashed leaves its file. Only one waiter at a time may remove that, or it might remove its successor. */
function tryToTake(path: string): boolean {
  if (isAbandoned(path) && create(`${path}.clearing`)) {
    if (isAbandoned(path)) rmSync(path, { force: true });
    rmSync(`${path}.clearing`, { force: true });
  }
  return create(path);
}

/** Takes the file in the first directory that can be written. It gives the file's path, or nothing while it is held. */
function tryInFirstDirectory(name: string): string | undefined {
  const failures: string[] = [];
  for (const directory of DIRECTORIES) {
    const path = join(directory.path, name);
    try {
      return tryToTake(path) ? path : undefined;
    } catch (error) {
      const { code = String(error) } = error as NodeJS.ErrnoException;
      failures.push(`${directory.path} (${code})`);
      if (!UNUSABLE.has(code)) break;
    }
  }
  const problem = `A lock is a file, and none can be made in ${failures.join(" or ")}.`;
  const detail = `${problem} Set PLUGIN_UNIX_SOCKET_DIR to a directory that can be written.`;
  throw new ProviderError("The provider cannot take its lock", { detail });
}

async function holding<T>([name, ...more]: readonly string[], signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  if (name === undefined) return work();
  const done = Promise.withResolvers<void>();
  const earlier = queues.get(name);
  const queue: Promise<unknown> = Promise.all([earlier, done.promise]).then(
    () => queues.get(name) === queue && queues.delete(name),
  );
  queues.set(name, queue);
  try {
    signal.throwIfAborted();
    const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
    await Promise.race([earlier, aborted]);
    const path = await waitFor(() => tryInFirstDirectory(name), { signal, delay: 5, maxDelay: 100 });
    try {
      return await holding(more, signal, work);
    } finally {
      rmSync(path, { force: true });
    }
  } finally {
    done.resolve();
  }
}

/** Does `work` while it holds the keys of each of `sides`. Waiting for them ends with `signal`. */
export function withLock<T>(
  resource: ResourceDefinition,
  sides: readonly Value[],
  signal: AbortSignal,
  work: () => Promise<T>,
): Promise<T> {
  return resource.handlers.lock ? holding(filesFor(resource, sides), signal, work) : work();
}
