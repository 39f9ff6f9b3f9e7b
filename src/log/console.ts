import type { Level } from "./levels.ts";
import { createLogger } from "./logger.ts";
import { maskSecrets } from "./secrets.ts";
import { stackOf } from "./stack.ts";

/** Cutting or splitting a string here would leave a piece of a secret that masking no longer recognises. */
const WHOLE = { depth: 6, maxStringLength: null, breakLength: Number.POSITIVE_INFINITY };

function format(values: unknown[]): string {
  // Masked early, since a "%s" or "%%" within a secret would be replaced.
  const safe = values.map((value, index) => (index === 0 && typeof value === "string" ? maskSecrets(value) : value));
  return (require("node:util") as typeof import("node:util")).formatWithOptions(WHOLE, ...safe);
}

/** Sends all `console` output to the log, where it is masked. */
export function captureConsole(): void {
  const log = createLogger();
  const at =
    (level: Level) =>
    (...values: unknown[]): void => {
      if (log.enabled(level)) log[level](format(values));
    };
  const [info, error] = [at("info"), at("error")];
  const counts = new Map<string, number>();
  const timers = new Map<string, number>();
  const timeLog = (label = "default", ...values: unknown[]): void => {
    const started = timers.get(label);
    if (started !== undefined) info("%s: %d ms", label, Math.round(performance.now() - started), ...values);
  };
  Object.assign(console, {
    debug: at("debug"),
    log: info,
    info,
    warn: at("warn"),
    error,
    trace(...values: unknown[]) {
      if (log.enabled("trace")) log.trace(stackOf(Object.assign(new Error(format(values)), { name: "Trace" })));
    },
    assert(holds: unknown, ...values: unknown[]) {
      if (!holds && log.enabled("error")) log.error(`Assertion failed: ${format(values)}`);
    },
    dir: (value: unknown) => info(value),
    table: (value: unknown) => info(value),
    dirxml: info,
    group: info,
    groupCollapsed: info,
    groupEnd() {},
    clear() {},
    count(label = "default") {
      counts.set(label, (counts.get(label) ?? 0) + 1);
      info("%s: %d", label, counts.get(label));
    },
    countReset: (label = "default") => void counts.delete(label),
    time: (label = "default") => void timers.set(label, performance.now()),
    timeLog,
    timeEnd(label = "default") {
      timeLog(label);
      timers.delete(label);
    },
    write(...chunks: (string | Uint8Array)[]) {
      for (const chunk of chunks) process.stdout.write(chunk);
      return chunks.reduce((bytes, chunk) => bytes + Buffer.byteLength(chunk), 0);
    },
  });
}
