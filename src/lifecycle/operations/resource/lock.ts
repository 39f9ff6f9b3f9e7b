/**
 * A resource's `lock`. Within a process, those who want a key queue up. Each provider alias is a process of its own, so
 * the first in the queue also takes a file that the providers of one Terraform run share.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ProviderError } from "../../../provider/errors.ts";
import type { ResourceDefinition } from "../../../provider/resource.ts";
import { waitFor } from "../../../provider/retry.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { describeFound } from "../../../values/describe.ts";
import { isNull, type Value } from "../../../values/value.ts";
import { isAlive } from "../../call/processes.ts";

/** For each lock's file, what settles when the last in its queue is done. */
const queues = new Map<string, Promise<unknown>>();

/** The files for the keys of these values, in one order for all, so that no two holders wait for each other. */
function filesFor({ handlers, block, provider }: ResourceDefinition, sides: readonly Value[]): string[] {
  const files = sides.flatMap((side) => {
    const key = isNull(side) ? null : handlers.lock?.({ values: toPlain(block.root, side, "plan") });
    if (key === null || key === undefined) return [];
    if (typeof key !== "string") {
      const detail = `This is a bug in the provider: \`lock\` must return a string or null. It gave ${describeFound(key)}.`;
      throw new ProviderError("The provider returned no key to lock", { detail });
    }
    const name = Bun.SHA256.hash(JSON.stringify([process.ppid, provider.address.source, key]), "hex");
    return join(tmpdir(), `terrabun-lock-${name}`);
  });
  return [...new Set(files)].sort();
}

/** Whether it made the file, which then names this process. */
function create(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx", mode: 0o600 });
    return true;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "EEXIST") return false;
    const detail = "Locks are files in the temporary directory. Set TMPDIR to one that can be written.";
    throw new ProviderError("The provider cannot take its lock", { detail, cause });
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

async function holding<T>([path, ...more]: readonly string[], signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  if (path === undefined) return work();
  const done = Promise.withResolvers<void>();
  const earlier = queues.get(path);
  const queue: Promise<unknown> = Promise.all([earlier, done.promise]).then(
    () => queues.get(path) === queue && queues.delete(path),
  );
  queues.set(path, queue);
  try {
    signal.throwIfAborted();
    const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
    await Promise.race([earlier, aborted]);
    await waitFor(() => tryToTake(path), { signal, delay: 5, maxDelay: 100 });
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
