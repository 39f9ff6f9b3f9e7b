/** One key press arrives twice if a parent such as `npm run` passes on what the terminal already sent. */
const ECHO_MS = 500;

/** Calls `listener` once for each request to end, in place of ending the process. */
export function onInterrupt(listener: (signal: NodeJS.Signals) => void): void {
  let last = Number.NEGATIVE_INFINITY;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      if (performance.now() - last < ECHO_MS) return;
      last = performance.now();
      listener(signal);
    });
  }
}
