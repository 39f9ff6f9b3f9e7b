/** Attributes as builders. */
import { snakeCase } from "../../schema/define/names.ts";
import type { Field, FieldType } from "../attributes/field.ts";
import { regExpOf } from "../attributes/scalars.ts";
import type { Limits } from "../read/shape.ts";
import { literal, propertyName, text } from "./code.ts";

const DEPRECATED = "The API has deprecated this.";

export const deprecation: string = text(DEPRECATED);

function patternCode(pattern: string): string {
  const { source, flags } = regExpOf(pattern) ?? /(?:)/;
  // The compiler holds a literal to stricter rules than a runtime does, so only the plainest are written as one.
  const isPlain =
    /^(?:[\w ^$.|?*+:@,=-]|\\[dwsDWS./-]|\{\d+(?:,\d*)?\}|\((?:\?:)?(?!\?)|\)|\[\^?(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w .:@+=,*~]|\\[dws./-])+-?\])*$/;
  return source.length < 80 && !flags && isPlain.test(source)
    ? `/${source}/`
    : `new RegExp(${text(pattern)}${flags && `, ${text(flags)}`})`;
}

function checks(limits: Limits, choices?: readonly unknown[]): string {
  const bounds = (rule: string, min: number | undefined, max: number | undefined): string | false =>
    (min !== undefined || max !== undefined) && `rules.${rule}(${literal({ min, max })})`;
  const { minimum, maximum, above, below, minLength, maxLength, minItems, maxItems, pattern } = limits;
  const all = choices
    ? [`rules.oneOf(${literal(choices)})`]
    : [
        bounds("range", minimum, maximum),
        above !== undefined && `(value) => value <= ${above} && "Must be above ${above}."`,
        below !== undefined && `(value) => value >= ${below} && "Must be below ${below}."`,
        bounds("length", minLength, maxLength),
        bounds("size", minItems, maxItems),
        pattern !== undefined && `rules.pattern(${patternCode(pattern)})`,
      ];
  return all.map((rule) => (rule ? `.check(${rule})` : "")).join("");
}

function typeCode(type: FieldType): string {
  switch (type.kind) {
    case "enum":
      return `t.enum(${literal(type.choices)})`;
    case "json":
      return "t.json().parsed()";
    case "dynamic":
      return "t.dynamic()";
    case "list":
    case "set":
    case "map":
      return `t.${type.kind}(${typeCode(type.element)}${type.nullableElement ? ".nullable()" : ""})${checks(type.limits)}`;
    case "object":
      return `t.object(${schemaCode(type.fields)})`;
    case "union":
      return `t.union(${schemaCode(type.fields)}).flat(${type.tag === undefined ? "" : text(type.tag)})`;
    default:
      return `t.${type.kind}()${checks(type.limits, type.choices)}`;
  }
}

function presenceCode({ presence, identifies, default: value }: Field): string {
  // Documents promise more of their replies than APIs keep, and a missing value must not fail a create.
  const nullable = identifies ? "" : ".nullable()";
  if (presence === "computed") return `.computed()${nullable}`;
  if (presence === "open") return `.optional().computed()${nullable}`;
  return presence === "default" ? `.default(${literal(value)})` : presence === "optional" ? ".optional()" : "";
}

function fieldCode(field: Field): string {
  const { key, name, description } = field;
  const parts = [
    typeCode(field.type),
    presenceCode(field),
    field.stable && ".stable()",
    field.resets && ".resetWhenUnset()",
    field.replaces && ".requiresReplace()",
    field.unreadable && ".unreadable()",
    field.sensitive && ".sensitive()",
    name !== snakeCase(key) && `.named(${text(name)})`,
    field.deprecated && `.deprecated(${deprecation})`,
    description && `.describe(${text(description)})`,
  ];
  return `${propertyName(key)}: ${parts.filter(Boolean).join("")},\n`;
}

export const schemaCode = (fields: readonly Field[]): string =>
  `{${fields.length > 0 ? "\n" : ""}${fields.map(fieldCode).join("")}}`;
