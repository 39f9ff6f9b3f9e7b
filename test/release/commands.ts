import { writeFileSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dir, "../..");

/** Runs a program without blocking, since the servers that it talks to live in this process. */
export async function run(command, { cwd = root, env = {} } = {}) {
  const { PATH, HOME, TMPDIR } = process.env;
  const child = Bun.spawn(command, { cwd, env: { PATH, HOME, TMPDIR, ...env }, stderr: "pipe" });
  const [stdout, stderr, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { status, stdout, output: stdout + stderr };
}

/** The command line, with none of the keys and tokens of whoever runs the tests. */
export const terrabun = (args, options) => run([process.execPath, join(root, "src/cli/bin.js"), ...args], options);

export async function succeeds(running) {
  const result = await running;
  if (result.status !== 0) throw new Error(result.output);
  return result;
}

export async function fails(running) {
  const result = await running;
  if (result.status === 0) throw new Error(`It succeeded:\n${result.output}`);
  return result.output.replace(/\s+/g, " ");
}

export function workspace(cwd, installation, env) {
  const TF_CLI_CONFIG_FILE = join(cwd, "cli.tfrc");
  writeFileSync(TF_CLI_CONFIG_FILE, installation);
  return {
    dir: cwd,
    write: (text) => writeFileSync(join(cwd, "main.tf"), text),
    run: (...args) =>
      run(["terraform", ...args, "-no-color"], { cwd, env: { ...env, TF_CLI_CONFIG_FILE, CHECKPOINT_DISABLE: "1" } }),
  };
}
