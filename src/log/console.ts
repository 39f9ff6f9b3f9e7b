import type { Level } from "./levels.ts";
import { createLogger, logAt } from "./logger.ts";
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
      if (log.enabled(level)) logAt(level, format(values));
    };
  const [info, error] = [at("info"), at("error")];
  const counts = new Map<string, number>();
  const timers = new Map<string, number>();
  const timeLog = (label = "default", ...values: unknown[]): void => {
    const started = timers.get(label);
    if (started !== undefined) info("%s: %d ms", label, Math.round(performance.now() - started), ...values);
  };
  // One by one: were `console` handed to `Object.assign`, Bun's trimmer would keep its profilers.
  console.debug = at("debug");
  console.log = console.info = console.dirxml = console.group = console.groupCollapsed = info;
  console.warn = at("warn");
  console.error = error;
  console.trace = (...values: unknown[]) => {
    if (log.enabled("trace")) log.trace(stackOf(Object.assign(new Error(format(values)), { name: "Trace" })));
  };
  console.assert = (holds: unknown, ...values: unknown[]) => {
    if (!holds && log.enabled("error")) log.error(`Assertion failed: ${format(values)}`);
  };
  console.dir = console.table = (value: unknown) => info(value);
  console.groupEnd = console.clear = () => {};
  console.count = (label = "default") => {
    counts.set(label, (counts.get(label) ?? 0) + 1);
    info("%s: %d", label, counts.get(label));
  };
  console.countReset = (label = "default") => void counts.delete(label);
  console.time = (label = "default") => void timers.set(label, performance.now());
  console.timeLog = timeLog;
  console.timeEnd = (label = "default") => {
    timeLog(label);
    timers.delete(label);
  };
  console.write = (...chunks: (string | ArrayBufferView | ArrayBuffer)[]) => {
    for (const chunk of chunks) process.stdout.write(chunk as string | Uint8Array);
    return chunks.reduce((bytes, chunk) => bytes + Buffer.byteLength(chunk as string | Uint8Array), 0);
  };
}
