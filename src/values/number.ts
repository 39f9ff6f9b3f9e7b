import { ValueError } from "./path.ts";

/** A number that no JavaScript number spells exactly, as plain digits with no needless zeros. */
export class Decimal {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

/**
 * Terraform's numbers are decimal in effect: 0.1 means one tenth. Each has one form here, so equal numbers look alike.
 * It is a `number` if it is a safe integer or a fraction that prints as itself, and a `Decimal` otherwise.
 */
export type Numeric = number | Decimal;

/** Keeps `1e999999999` from being written out. Terraform itself writes no exponents. */
const MAX_EXPONENT = 1000;

/** Well below what a `bigint` can hold. */
const MAX_DIGITS = 100_000;

function plainDigits(text: string): string {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  const digits = whole + fraction;
  if (digits === "") throw new ValueError("expected a number, found other text");
  if (digits.length > MAX_DIGITS) throw new ValueError(`the number has more than ${MAX_DIGITS} digits`);
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) throw new ValueError(`the exponent is beyond ±${MAX_EXPONENT}`);

  const start = digits.search(/[1-9]/);
  if (start < 0) return "0";
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  const significant = digits.slice(start, end);
  const point = whole.length + Number(exponent) - start;
  const minus = sign === "-" ? "-" : "";
  if (point <= 0) return `${minus}0.${"0".repeat(-point)}${significant}`;
  if (point >= significant.length) return minus + significant.padEnd(point, "0");
  return `${minus}${significant.slice(0, point)}.${significant.slice(point)}`;
}

export function parseNumber(text: string): Numeric {
  const digits = plainDigits(text);
  const nearest = Number(digits);
  const exact = digits.includes(".")
    ? Number.isFinite(nearest) && plainDigits(String(nearest)) === digits
    : Number.isSafeInteger(nearest);
  return exact ? nearest : new Decimal(digits);
}

/** Takes any JavaScript number but NaN. */
export function toNumeric(value: number | bigint): Numeric {
  if (typeof value === "bigint" || (Number.isInteger(value) && !Number.isSafeInteger(value))) {
    return parseNumber(String(value));
  }
  return value === 0 ? 0 : value;
}

/** The digits of a number, without an exponent. */
export function numberText(value: Numeric): string {
  const text = String(value);
  return typeof value === "number" && text.includes("e") ? plainDigits(text) : text;
}

export const nearestDouble = (value: Numeric): number => (typeof value === "number" ? value : Number(value.text));

export const isWhole = (value: Numeric): boolean =>
  typeof value === "number" ? Number.isInteger(value) : !value.text.includes(".");

/** A number as plain data: a `bigint` if it is whole and past 2^53, else the nearest double. */
export const plainNumber = (value: Numeric): number | bigint =>
  value instanceof Decimal && isWhole(value) ? BigInt(value.text) : nearestDouble(value);

/** Negative, zero or positive as `a` is below, at or above `b`. Exact at any size. */
export function compareNumbers(a: Numeric, b: Numeric): number {
  const [x, y] = [nearestDouble(a), nearestDouble(b)];
  if (x !== y) return x < y ? -1 : 1;
  // Only text that is too long for a double can tell them apart now; infinity itself lies beyond any text.
  if (a === b || !Number.isFinite(typeof a === "number" ? a : 0)) return a === b ? 0 : x;
  if (typeof b === "number" && !Number.isFinite(b)) return -y;
  const [left = [], right = []] = [a, b].map((value) => numberText(value).split("."));
  const scale = Math.max(left[1]?.length ?? 0, right[1]?.length ?? 0);
  const scaled = ([whole, fraction = ""]: string[]): bigint => BigInt(whole + fraction.padEnd(scale, "0"));
  return Math.sign(Number(scaled(left) - scaled(right)));
}
