import { FORMATS } from "../../schema/define/formats.ts";
import type { Limits } from "../read/shape.ts";
import type { FieldType } from "./field.ts";
import { regExpOf } from "./scalars.ts";

const between = (value: number, low = -Infinity, high = Infinity): boolean => value >= low && value <= high;

export const hasSize = (size: number, { minItems, maxItems }: Limits): boolean => between(size, minItems, maxItems);

/** Whether a scalar, or a list of those, would pass the attribute's rules. Documents' defaults and examples often do not. */
export function fits(type: FieldType, value: unknown): boolean {
  switch (type.kind) {
    case "enum":
      return typeof value === "string" && type.choices.includes(value);
    case "bool":
      return typeof value === "boolean";
    case "string":
    case "timestamp":
    case "ip":
    case "cidr": {
      if (typeof value !== "string" || !value.isWellFormed()) return false;
      const { minLength, maxLength, pattern } = type.limits;
      const text = value.normalize();
      return (
        (type.kind === "string" || FORMATS[type.kind].canonical(text) !== undefined) &&
        (type.choices?.includes(text) ?? true) &&
        between([...text].length, minLength, maxLength) &&
        (pattern === undefined || (regExpOf(pattern)?.test(text) ?? true))
      );
    }
    case "int":
    case "bigint":
    case "number": {
      const { minimum, maximum, above = -Infinity, below = Infinity } = type.limits;
      if (typeof value !== "number" || !(type.kind === "number" || Number.isSafeInteger(value))) return false;
      return (
        (type.choices?.includes(value) ?? true) && between(value, minimum, maximum) && value > above && value < below
      );
    }
    case "list":
    case "set":
      return (
        Array.isArray(value) &&
        hasSize(value.length, type.limits) &&
        (type.kind === "list" || new Set(value).size === value.length) &&
        value.every((element) => fits(type.element, element))
      );
    default:
      return false;
  }
}
