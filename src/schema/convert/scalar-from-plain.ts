/** Reads a string, bool or number from plain data. Each function gives `undefined` for data that does not fit. */
import { numberText, parseNumber, toNumeric } from "../../values/number.ts";
import { normalizeText, type Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";

const NUMERAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const WHOLE_NUMERAL = /^-?\d+$/;

/** APIs give `7` for one id and `"7"` for the next, so `fromApi` lets a number and its digits stand for each other. */
export function readScalar(attribute: Attribute, data: unknown, fromApi: boolean): Value | undefined {
  if (attribute.kind === "bool") return typeof data === "boolean" ? data : undefined;
  if (attribute.type.kind === "string") return readText(attribute, data, fromApi);
  if (typeof data === "string") return readDigits(attribute, data, fromApi);
  return readNumber(attribute, data);
}

/** A whole double past 2^53 may have lost its last digits on the way here. */
export const mayBeRounded = (data: unknown): boolean => Number.isInteger(data) && !Number.isSafeInteger(data);

const isNumber = (data: unknown): data is number | bigint => typeof data === "bigint" || Number.isFinite(data);

function readText({ kind, spec }: Attribute, data: unknown, fromApi: boolean): string | undefined {
  if (typeof data === "string") return normalizeText(data);
  if (data instanceof Date && spec.format === "timestamp") return data.toJSON()?.replace(".000Z", "Z");

  // Digits are no timestamp or address, and a handler that gives JSON text a number has forgotten to encode it.
  const takesDigits = fromApi && kind !== "json" && !spec.format;
  if (takesDigits && isNumber(data) && !mayBeRounded(data)) return numberText(toNumeric(data));
  return undefined;
}

function readDigits(attribute: Attribute, text: string, fromApi: boolean): Value | undefined {
  const { kind } = attribute;
  if (kind === "decimal") return parseNumber(text);
  if (!fromApi) return undefined;
  if (kind === "number") return NUMERAL.test(text) ? readNumber(attribute, Number(text)) : undefined;
  return WHOLE_NUMERAL.test(text) ? readNumber(attribute, BigInt(text)) : undefined;
}

function readNumber({ kind }: Attribute, data: unknown): Value | undefined {
  if (!isNumber(data)) return undefined;
  if (kind === "number" || kind === "decimal") return toNumeric(data);
  if (kind === "bigint" && typeof data === "bigint") return toNumeric(data);
  return Number.isSafeInteger(Number(data)) ? toNumeric(data) : undefined;
}
