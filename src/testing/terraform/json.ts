import { isPlainObject } from "../../values/describe.ts";
import { parseNumber, plainNumber } from "../../values/number.ts";

/** Parses Terraform's JSON without rounding: a whole number past 2^53 is a `bigint`, a longer fraction its digits. */
export function parseExact<T>(text: string): T {
  if (!/[\d.]{16}|\de/i.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key: string, value: unknown, context?: { source?: string }) => {
    if (typeof value !== "number" || !context?.source) return value;
    const exact = parseNumber(context.source);
    return typeof exact === "number" || !exact.text.includes(".") ? plainNumber(exact) : exact.text;
  });
}

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

/** Parses JSON that is to be written again, keeping each number as it is spelled. */
export const parseVerbatim = <T>(text: string): T =>
  JSON.parse(text, (_key: string, value: unknown, context?: { source?: string }) =>
    typeof value === "number" && context?.source ? rawJSON(context.source) : value,
  );

export const stringifyExact = (data: unknown): string =>
  JSON.stringify(data, (_key, value: unknown) => (typeof value === "bigint" ? rawJSON(String(value)) : value));

/** Reads a value of `TF_REATTACH_PROVIDERS`, or throws `complaint` if it is not a JSON object. */
export function parseReattach(text: string, complaint: string): object {
  try {
    const providers: unknown = JSON.parse(text);
    if (isPlainObject(providers)) return providers;
  } catch {
    // Reported below, like JSON of the wrong shape.
  }
  throw new Error(complaint);
}
