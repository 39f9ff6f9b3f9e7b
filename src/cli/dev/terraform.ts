import { closeSync, openSync } from "node:fs";
import { reportCrashes } from "../../host/crash.ts";
import { type ReattachOptions, serveForReattach } from "../../host/debug/reattach.ts";
import { KEYBOARD_SIGNALS, onInterrupt } from "../../host/interrupt.ts";
import { parseReattach } from "../../testing/terraform/json.ts";

/** Whether Ctrl-C comes from a terminal, which sends it to every process of the job. Standard input may be a pipe. */
function hasTerminal(): boolean {
  try {
    if (process.platform !== "win32") closeSync(openSync("/dev/tty", "r"));
    return true;
  } catch {
    return false;
  }
}

/** Serves the provider for one Terraform command, and ends with that command's exit code. */
export async function serveCommand(options: ReattachOptions, command: string[]): Promise<never> {
  // The user may already be serving other providers by other means.
  const others = parseReattach(
    process.env.TF_REATTACH_PROVIDERS || "{}",
    "TF_REATTACH_PROVIDERS is set, but not to a JSON object. Unset it.",
  );
  const server = serveForReattach(options);
  process.on("exit", server.close);

  // Other providers that were built with Bun would connect to the debugger that is meant for this one.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("BUN_INSPECT")));
  // Terraform must get each interrupt exactly once, since a second one makes it quit without saving its state.
  // So either the terminal delivers them all, or it gets a process group of its own and we do.
  const terminal = hasTerminal();
  onInterrupt((signal) => (terminal && KEYBOARD_SIGNALS.includes(signal)) || terraform.kill("SIGINT"));
  const terraform = Bun.spawn(command, {
    env: { ...env, TF_REATTACH_PROVIDERS: JSON.stringify({ ...others, ...server.providers }) },
    stdio: ["inherit", "inherit", "inherit"],
    detached: !terminal,
  });
  const exit = reportCrashes();
  const code = await terraform.exited;
  await server.finish();
  return exit(code);
}
