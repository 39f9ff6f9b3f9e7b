import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "../support/build.ts";

export const ROOT = join(import.meta.dir, "../..");

export const buildProbe = () => build("test/debug/probe/index.ts");

export async function until<T>(condition: () => T): Promise<T> {
  const deadline = Date.now() + 90_000;
  while (Date.now() < deadline) {
    const result = condition();
    if (result) return result;
    await Bun.sleep(10);
  }
  throw new Error(`Gave up waiting for ${condition}`);
}

/** Waits for a job's create to begin, and gives the id of the process that runs it. */
export const started = (dir: string) =>
  until(() => existsSync(join(dir, "started")) && Number(readFileSync(join(dir, "started"), "utf8")));

/** `file:line:` of the line that holds `text`, as a stack should show it. */
export function placeOf(file: string, text: string): string {
  const lines = readFileSync(join(import.meta.dir, file), "utf8").split("\n");
  return `${file}:${lines.findIndex((line) => line.includes(text)) + 1}:`;
}

/** A process in a session of its own, so that it has no terminal unless it is given one. Disposing of it kills it. */
export function background(command: string[], { terminal = false, ...options } = {}) {
  let output = "";
  const collect = async (stream) => {
    for await (const chunk of stream) output += Buffer.from(chunk);
  };
  const child = Bun.spawn(command, {
    ...(terminal
      ? { terminal: { cols: 1000, data: (_terminal, chunk) => collect([chunk]) } }
      : { detached: true, stdio: ["ignore", "pipe", "pipe"] }),
    ...options,
  });
  const drained = terminal ? [] : [collect(child.stdout), collect(child.stderr)];
  let ended = false;
  const exited = Promise.all([child.exited, ...drained]).then(([code]) => {
    ended = true;
    return code;
  });
  const waitFor = (pattern: RegExp) =>
    until(() => {
      if (ended && !pattern.test(output)) throw new Error(`It ended before printing ${pattern}:\n${output}`);
      return pattern.exec(output);
    });
  return {
    child,
    exited,
    output: () => output,
    waitFor,
    /** The value that it prints for `TF_REATTACH_PROVIDERS`. */
    reattach: async () => (await waitFor(/^\tTF_REATTACH_PROVIDERS='(.*)'$/m))[1],
    async [Symbol.asyncDispose]() {
      if (!ended) child.kill("SIGTERM");
      const giveUp = setTimeout(() => child.kill("SIGKILL"), 20_000);
      await child.exited;
      clearTimeout(giveUp);
      child.terminal?.close();
    },
  };
}
