/** One key press arrives twice if a parent such as `npm run` passes on what the terminal already sent. */
const ECHO_MS = 500;

/** Ctrl-C and, on Windows, Ctrl-Break, which Terraform takes for the same. Other systems never raise the second. */
export const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGBREAK"];

/** Calls `listener` once for each request to end, in place of ending the process. */
export function onInterrupt(listener: (signal: NodeJS.Signals) => void): void {
  let last = Number.NEGATIVE_INFINITY;
  for (const signal of [...KEYBOARD_SIGNALS, "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      if (performance.now() - last < ECHO_MS) return;
      last = performance.now();
      listener(signal);
    });
  }
}
