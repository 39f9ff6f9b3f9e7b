/** Scalar types, with those of the document's rules that mean the same here. */
import type { Limits, Shape } from "../read/shape.ts";
import type { FieldType, ScalarKind } from "./field.ts";

const FORMATS = new Map<string | undefined, ScalarKind>([
  ["date-time", "timestamp"],
  ["ipv4", "ip"],
  ["ipv6", "ip"],
  ["ip", "ip"],
  ["cidr", "cidr"],
]);

/** Syntax of other dialects that JavaScript would accept, with another meaning. */
const FOREIGN_SYNTAX = /\[:\^?[a-z]+:\]|(?<!\\)(?:\\\\)*\\[AzZhHQEGRXea]|&&|^\/.*\/[a-z]*$/s;

/** The pattern as JavaScript reads it, unless that would refuse values that the API takes. */
export function regExpOf(pattern: string): RegExp | undefined {
  if (FOREIGN_SYNTAX.test(pattern)) return undefined;
  const needsUnicode = /\\[pP]|\\[ux]\{|[\u{10000}-\u{10ffff}]/u.test(pattern);
  try {
    return new RegExp(pattern, needsUnicode ? "u" : "");
  } catch {
    return undefined;
  }
}

/** Without the bounds that contradict each other, and the pattern that cannot be used. */
export function soundLimits(limits: Limits): Limits {
  const crossed = (low: number | undefined, high: number | undefined): boolean =>
    (low ?? -Infinity) > (high ?? Infinity);
  const { minimum, maximum, minLength, maxLength, minItems, maxItems, pattern } = limits;
  if (crossed(minimum, maximum) || crossed(minLength, maxLength) || crossed(minItems, maxItems)) return {};
  return { ...limits, pattern: pattern !== undefined && regExpOf(pattern) ? pattern : undefined };
}

/** A value that only the API sets gets no rules: they could only refuse what it says. */
export function scalarType(shape: Shape, settable: boolean): FieldType {
  const { kind, format } = shape;
  const limits = settable ? soundLimits(shape.limits) : {};
  const choices = settable ? shape.choices : undefined;
  if (kind === "boolean") return { kind: "bool", limits: {} };
  if (kind === "string") {
    if (choices) return { kind: "enum", choices: [...new Set(choices.map((choice) => String(choice).normalize()))] };
    return { kind: FORMATS.get(format) ?? "string", limits, format };
  }
  const fit = kind === "number" ? Number.isFinite : Number.isSafeInteger;
  const numbers = choices?.every(fit) ? choices.map(Number) : undefined;
  return {
    kind: kind === "number" ? "number" : /int64/.test(format ?? "") ? "bigint" : "int",
    limits,
    choices: numbers,
  };
}
