/**
 * How a Terraform command ended.
 *
 * @example
 * const { code, stdout }: RunResult = await workspace.run("state", "list");
 */
export interface RunResult {
  /** The exit status; 128 plus the signal's number if a signal ended it. */
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/**
 * A Terraform command that has not been waited for.
 *
 * @example
 * const apply: Running = workspace.spawn("apply", "-auto-approve");
 * await apply.waitFor("Creating...");
 * apply.kill("SIGINT");
 * const { code } = await apply.exited;
 */
export interface Running {
  readonly pid: number;
  readonly exited: Promise<RunResult>;
  /** Signals Terraform alone, not its providers. */
  kill(signal?: "SIGINT" | "SIGTERM" | "SIGKILL" | "SIGHUP"): void;
  /** Resolves once stdout or stderr holds `text`. Rejects if the command ends first. */
  waitFor(text: string | RegExp): Promise<void>;
}

export const matches = (text: string, pattern: string | RegExp): boolean =>
  typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0;

/** Never blocks: a provider served by this process must be able to answer. */
export function start(command: string[], cwd: string, env: Record<string, string | undefined>): Running {
  const child = Bun.spawn(command, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  const watchers = new Set<() => void>();
  const collect = async (name: keyof typeof output): Promise<void> => {
    const decoder = new TextDecoder();
    for await (const chunk of child[name]) {
      output[name] += decoder.decode(chunk, { stream: true });
      for (const watcher of watchers) watcher();
    }
  };
  const exited = Promise.all([child.exited, collect("stdout"), collect("stderr")]).then(([code]) => ({
    code,
    ...output,
  }));
  return {
    pid: child.pid,
    exited,
    kill: (signal = "SIGINT") => child.kill(signal),
    waitFor: (text) =>
      new Promise((resolve, reject) => {
        const watcher = (): void => {
          if (!matches(output.stdout, text) && !matches(output.stderr, text)) return;
          watchers.delete(watcher);
          resolve();
        };
        watchers.add(watcher);
        watcher();
        exited.then(({ code, stdout, stderr }) => {
          reject(new Error(`Terraform exited with ${code} before it printed ${text}:\n${stdout}${stderr}`));
        }, reject);
      }),
  };
}
