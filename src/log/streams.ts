import type { Writable } from "node:stream";
import type { Level } from "./levels.ts";
import { createLogger, logAt } from "./logger.ts";
import { CUT } from "./secrets.ts";

/** More than the log shows of one message. */
const MAX_LINE = 1024 * 1024;

/** Lines are logged together up to this length. The log cuts a long message, which must not cost the lines after it. */
const MAX_PIECE = 4000;

function* pieces(lines: string): Generator<string> {
  for (let start = 0; start < lines.length; ) {
    const last = lines.lastIndexOf("\n", start + MAX_PIECE);
    const end = (last >= start ? last : lines.indexOf("\n", start)) + 1;
    yield lines.slice(start, end).replace(/\r?\n$/, "");
    start = end;
  }
}

/** Logs whole lines only, since a write may end in the middle of a secret. */
export function lineLogger(level: Level): (chunk: Uint8Array) => void {
  const log = createLogger();
  const decoder = new TextDecoder();
  let pending = "";
  let overlong = false;
  const take = (text: string): void => {
    const start = overlong ? text.indexOf("\n") + 1 : 0;
    if (overlong && start === 0) return;
    const end = text.lastIndexOf("\n") + 1;
    if (end > start) for (const piece of pieces(pending + text.slice(start, end))) logAt(level, piece);
    pending = (end > 0 ? "" : pending) + text.slice(end);
    overlong = pending.length > MAX_LINE;
    if (!overlong) return;
    logAt(level, pending + CUT);
    pending = "";
  };
  process.on("exit", () => pending && logAt(level, pending));
  return (chunk) => {
    if (log.enabled(level)) take(decoder.decode(chunk, { stream: true }));
  };
}

function lineStream(level: Level, fd: number): Writable {
  const write = lineLogger(level);
  const stream = new (require("node:stream") as typeof import("node:stream")).Writable({
    write(chunk: Buffer, _encoding, done): void {
      write(chunk);
      done();
    },
  });
  // `spawn` needs the descriptor of a stream that it is given.
  return Object.assign(stream, { fd });
}

/** Sends writes to `process.stdout` and `process.stderr` to the log. The streams are only set up if they are used. */
export function captureStreams(): void {
  let stdout: Writable | undefined;
  let stderr: Writable | undefined;
  // By literal names: with any other, Bun's trimmer keeps everything that `process` leads to.
  Object.defineProperty(process, "stdout", { configurable: true, get: () => (stdout ??= lineStream("info", 1)) });
  Object.defineProperty(process, "stderr", { configurable: true, get: () => (stderr ??= lineStream("warn", 2)) });
}
