import { maskSecrets } from "../log/secrets.ts";
import { stackOf } from "../log/stack.ts";
import { writeFully } from "./stdio.ts";

/** Reports who ended the process, unless it was through the function that this returns. */
export function reportCrashes(): (code?: number) => never {
  let orderly = false;
  process.on("exit", (code) => {
    // Terraform shows what follows "panic: " in its crash report, even with logging off.
    if (!orderly) writeFully(2, `panic: ${maskSecrets(stackOf(new Error(`the provider exited with code ${code}`)))}\n`);
  });
  // It would skip every exit handler, leaving the socket and no report.
  process.abort = () => process.exit(134);
  return (code = 0) => {
    orderly = true;
    return process.exit(code);
  };
}
