import { type LogFilter, redact, redactText } from "./filter.ts";
import type { Level } from "./levels.ts";
import type { Loggable } from "./snapshot.ts";

/** One log entry, not yet masked. */
export interface Entry {
  readonly time: number;
  readonly level: Level;
  readonly module: string;
  readonly message: string;
  readonly fields: Record<string, Loggable>;
  readonly masks: readonly LogFilter[];
}

/** Terraform stops parsing a line at 64 KiB. */
const MAX_LINE_BYTES = 60_000;

/** Ever tighter limits on each string, tried until the line fits. */
const TEXT_LIMITS = [16_384, 2048, 128];

function fieldsOf(entry: Entry, maxLength: number): [string, Loggable][] {
  // Terraform gives keys that start with "@" a meaning, and crashes on some values for them.
  return Object.entries(redact(entry.fields, entry.masks, maxLength) ?? {}).map(([key, value]) => [
    key.startsWith("@") ? `_${key}` : key,
    value,
  ]);
}

/** The entry as a line of hclog JSON. */
export function formatJson(entry: Entry): string {
  const line = (maxLength: number, fields: [string, Loggable][]): string =>
    JSON.stringify({
      "@level": entry.level,
      "@message": redactText(entry.message, entry.masks, maxLength),
      "@module": entry.module,
      // Terraform parses exactly six fraction digits.
      "@timestamp": new Date(entry.time).toISOString().replace("Z", "000Z"),
      ...Object.fromEntries(fields),
    });
  for (const limit of TEXT_LIMITS) {
    const text = line(limit, fieldsOf(entry, limit));
    if (Buffer.byteLength(text) <= MAX_LINE_BYTES) return text;
  }
  const request = Object.entries(entry.fields).filter(([key]) => /^tf_(?:req_id|rpc|provider_addr)$/.test(key));
  return line(2048, [
    ...fieldsOf({ ...entry, fields: Object.fromEntries(request) }, 128),
    ["fields", "[too large to log]"],
  ]);
}

/** Text of several lines, such as a stack, stays readable. Any other value is a word or JSON. */
function formatField([key, value]: [string, Loggable]): string {
  if (typeof value !== "string") return ` ${key}=${JSON.stringify(value)}`;
  if (key === "tf_req_id" || key === "tf_http_trans_id") return ` ${key}=${value.slice(0, 8)}`;
  if (value.includes("\n"))
    return ` ${key}=\n${value
      .trimEnd()
      .split(/\r?\n/)
      .map((line) => `| ${line}`)
      .join("\n")}\n`;
  return ` ${key}=${/^[\w./:*-]+$/.test(value) ? value : JSON.stringify(value)}`;
}

/** The entry for a person at a terminal. */
export function formatText(entry: Entry): string {
  const fields = fieldsOf(entry, 16_384)
    .filter(([key]) => key !== "tf_provider_addr")
    .map(formatField);
  const time = new Date(entry.time).toTimeString().slice(0, 8);
  const message = redactText(entry.message, entry.masks, 16_384);
  const line = `${time} ${entry.level.toUpperCase().padEnd(5)} ${entry.module}: ${message}${fields.join("")}`.trimEnd();
  // Logged text must not drive the terminal or pass for an entry of its own.
  return line.replace(/[^\P{Cc}\n\t]/gu, "\ufffd").replaceAll("\n", "\n    ");
}
