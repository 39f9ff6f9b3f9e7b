import type { Description } from "../describe/description.ts";
import { readStoredDescription } from "./stored.ts";

export const PATIENCE = 120_000;

/** The author's signing key and tokens for publishing have no business in a provider's process. */
export const withoutCredentials = (): Record<string, undefined> =>
  Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(GPG_PRIVATE_KEY|PASSPHRASE|(GITHUB|GH|TFE)_TOKEN|TF_TOKEN_.*)$/.test(name))
      .map((name) => [name, undefined]),
  );

/** Runs a program that ends its output with a description. If it does not, the result is what it had to say. */
export async function runForDescription(command: string[], source: string): Promise<Description | string> {
  const child = Bun.spawn(command, {
    // With the cookie, a provider that ignores its arguments would serve and never end.
    env: { ...process.env, ...withoutCredentials(), TF_PLUGIN_MAGIC_COOKIE: undefined },
    stdin: "ignore",
    stdout: "pipe",
    stderr: "pipe",
    timeout: PATIENCE,
    killSignal: "SIGKILL",
  });
  const [output, errors] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  // A module may have written to the descriptor while it loaded.
  const start = output.lastIndexOf('{"terrabunSchema":');
  if (child.exitCode === 0 && start >= 0) {
    return readStoredDescription(JSON.parse(output.slice(start).split("\n")[0] ?? ""), source);
  }
  if (child.signalCode === "SIGKILL") return `It was killed, or did not finish in ${PATIENCE / 1000} seconds.`;
  return errors.trim() || `It ended with ${child.signalCode ?? `code ${child.exitCode}`} and printed no schema.`;
}
