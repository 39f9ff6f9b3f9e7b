/** Example configurations, laid out as `terraform fmt` would. */
import { quote } from "../../schema/convert/to-hcl.ts";
import { type Field, isNumeric } from "../attributes/field.ts";
import { claim } from "../attributes/words.ts";
import type { Entries, Sample } from "./sample.ts";

const indented = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** Equals signs line up along each run of one-line values. */
export function assignments(pairs: readonly (readonly [string, string])[]): string {
  const isShort = (at: number): boolean => pairs[at]?.[1].includes("\n") === false;
  const lines = pairs.map(([name, value], at) => {
    let [from, to] = [at, at];
    while (isShort(at) && isShort(from - 1)) from--;
    while (isShort(at) && isShort(to + 1)) to++;
    return `${name.padEnd(Math.max(...pairs.slice(from, to + 1).map(([one]) => one.length)))} = ${value}`;
  });
  return lines.length > 0 ? `{\n${indented(lines.join("\n"))}\n}` : "{}";
}

const keyText = (key: string): string => (/^(?!(?:for|null|true|false)$)[a-z_]\w*$/i.test(key) ? key : quote(key));

function list(items: readonly string[]): string {
  const line = `[${items.join(", ")}]`;
  return line.length < 80 && !line.includes("\n")
    ? line
    : `[\n${indented(items.map((item) => `${item},`).join("\n"))}\n]`;
}

function dataText(data: unknown): string {
  if (Array.isArray(data)) return list(data.map(dataText));
  if (typeof data !== "object" || data === null) return typeof data === "string" ? quote(data) : String(data);
  return assignments(Object.entries(data).map(([key, value]) => [keyText(key), dataText(value)]));
}

/** One block, after the variables that it needs. Their names start with `prefix`, so that examples can be joined. */
export function exampleOf(header: string, entries: Entries, prefix: string): string {
  const variables: string[] = [];
  const taken = new Set<string>();
  const variable = ({ name, type, sensitive }: Field): string => {
    const own = claim(`${prefix.replace(/^\d/, "_$&")}_${name}`, taken);
    const kind = "element" in type ? "list(any)" : isNumeric(type) ? "number" : "string";
    variables.push(
      `variable "${own}" ${assignments([["type", kind], ...(sensitive ? [["sensitive", "true"] as const] : [])])}\n\n`,
    );
    return `var.${own}`;
  };
  const expression = (sample: Sample): string => {
    switch (sample.kind) {
      case "data":
        return dataText(sample.data);
      case "json":
        return `jsonencode(${dataText(sample.data)})`;
      case "list":
        return list(sample.items.map(expression));
      case "map":
        return assignments(sample.entries.map(([key, value]) => [keyText(key), expression(value)]));
      case "object":
        return assignments(sample.entries.map(([{ name }, value]) => [keyText(name), expression(value)]));
      case "input":
        return variable(sample.field);
    }
  };
  const body = assignments(entries.map(([{ name }, value]) => [name, expression(value)]));
  return `${variables.join("")}${header} ${body}\n`;
}
