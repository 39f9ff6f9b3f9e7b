import type { Level } from "./levels.ts";
import { createLogger } from "./logger.ts";

const LEVELS = { trace: "trace", debug: "debug", log: "info", info: "info", warn: "warn", error: "error" } as const;

/** Cutting or splitting a string here would leave a piece of a secret that masking no longer recognises. */
const WHOLE = { depth: 6, maxStringLength: null, breakLength: Number.POSITIVE_INFINITY };

const format = (values: unknown[]): string => process.getBuiltinModule("node:util").formatWithOptions(WHOLE, ...values);

/** Sends all `console` output to the log, where it is masked. */
export function captureConsole(): void {
  const log = createLogger();
  const at =
    (level: Level) =>
    (...values: unknown[]): void => {
      if (log.enabled(level)) log[level](format(values));
    };
  for (const [method, level] of Object.entries(LEVELS)) Object.assign(console, { [method]: at(level) });
  const info = at("info");
  Object.assign(console, {
    dir: (value: unknown) => info(value),
    table: (value: unknown) => info(value),
    dirxml: info,
    group: info,
    groupCollapsed: info,
    timeLog: info,
    assert: (holds: unknown, ...values: unknown[]) => holds || at("error")("Assertion failed:", ...values),
    write: (...values: unknown[]) => {
      info(values.map(String).join(""));
      return 0;
    },
  });
}

/** Sends writes to `process.stdout` and `process.stderr` to the log. The streams are only set up if they are used. */
export function captureStreams(): void {
  const log = createLogger();
  for (const [name, level] of [
    ["stdout", "info"],
    ["stderr", "warn"],
  ] as const) {
    let stream: unknown;
    const open = (): unknown => {
      const { Writable } = process.getBuiltinModule("node:stream");
      return new Writable({
        write(chunk: Buffer, _encoding, done): void {
          if (log.enabled(level)) log[level](chunk.toString().replace(/\r?\n$/, ""));
          done();
        },
      });
    };
    Object.defineProperty(process, name, { configurable: true, get: () => (stream ??= open()) });
  }
}
