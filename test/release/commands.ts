import { join } from "node:path";

export const root = join(import.meta.dir, "../..");

/** Runs a program without blocking, since the servers that it talks to live in this process. */
export async function run(command, { cwd = root, env = {} } = {}) {
  const { PATH, HOME, TMPDIR } = process.env;
  const child = Bun.spawn(command, { cwd, env: { PATH, HOME, TMPDIR, ...env }, stderr: "pipe" });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { code, stdout, stderr };
}

/** The command line, with none of the keys and tokens of whoever runs the tests. */
export const terrabun = (args, options) => run([process.execPath, join(root, "src/cli/bin.js"), ...args], options);

export async function succeeds(running) {
  const result = await running;
  if (result.code !== 0) throw new Error(result.stdout + result.stderr);
  return result;
}

export async function fails(running) {
  const result = await running;
  if (result.code === 0) throw new Error(`It succeeded:\n${result.stdout}`);
  return result.stderr.replace(/\s+/g, " ");
}
