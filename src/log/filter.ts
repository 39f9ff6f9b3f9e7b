import { MASK, maskSecrets } from "./secrets.ts";
import type { Loggable } from "./snapshot.ts";

/**
 * Selects parts of log entries, for `log.mask` and `log.omit`.
 *
 * @example
 * log.mask({ keys: ["session"], patterns: [/sk-\w+/] });
 */
export interface LogFilter {
  /** Field names, at any depth and in any case. */
  readonly keys?: readonly string[];
  /** Text in the message or in any field. */
  readonly strings?: readonly string[];
  /** Patterns for text in the message or in any field. */
  readonly patterns?: readonly RegExp[];
}

const texts = (given: readonly unknown[] | undefined): string[] =>
  [given].flat().flatMap((item) => (item === undefined || item === null ? [] : String(item)));

/**
 * A copy that is safe to apply, whatever an API's untyped reply put into it. Entries may be written after their handler
 * has ended, when a failure would cost its result.
 */
export const soundFilter = ({ keys, strings, patterns = [] }: LogFilter): LogFilter => ({
  keys: texts(keys),
  strings: texts(strings),
  patterns: patterns.map((pattern) => new RegExp(pattern)),
});

const hasKey = (filters: readonly LogFilter[], key: string): boolean =>
  filters.some(({ keys }) => keys?.some((name) => name.toLowerCase() === key.toLowerCase()));

/** Whether any of `filters` selects anything in `value`. */
export function selects(filters: readonly LogFilter[], value: Loggable): boolean {
  if (typeof value === "number") return selects(filters, String(value));
  if (typeof value === "string") {
    return filters.some(
      ({ strings, patterns }) =>
        strings?.some((text) => value.includes(text)) || patterns?.some((pattern) => value.search(pattern) >= 0),
    );
  }
  if (typeof value !== "object" || value === null) return false;
  const named = !Array.isArray(value);
  return Object.entries(value).some(([key, item]) => (named && hasKey(filters, key)) || selects(filters, item));
}

/** Hides known secrets and what `masks` select. Text is cut only afterwards, so no half of a secret is left. */
export function redact(value: Loggable, masks: readonly LogFilter[], maxLength: number): Loggable {
  if (value === null || typeof value === "boolean") return value;
  if (typeof value === "number") return redactText(String(value), masks, maxLength) === String(value) ? value : MASK;
  if (typeof value === "string") return redactText(value, masks, maxLength);
  if (Array.isArray(value)) return value.map((item) => redact(item, masks, maxLength));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      redactText(key, masks, maxLength),
      hasKey(masks, key) ? MASK : redact(item, masks, maxLength),
    ]),
  );
}

/** `redact` for one string. */
export function redactText(text: string, masks: readonly LogFilter[], maxLength: number): string {
  const selected = masks.flatMap(({ strings = [], patterns = [] }) => [
    ...strings,
    ...patterns.flatMap((pattern) => text.match(new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, "")}g`)) ?? []),
  ]);
  const masked = maskSecrets(text, selected);
  if (masked.length <= maxLength) return masked;
  return `${masked.slice(0, maxLength).toWellFormed()}… [${masked.length - maxLength} more characters]`;
}
