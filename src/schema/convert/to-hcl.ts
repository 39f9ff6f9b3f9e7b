import { childrenOf, isList, isMembers, isNull, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import { isSecret } from "./secrets.ts";
import { isChosen } from "./unset-and-empty.ts";

const ESCAPES: Record<string, string> = { "\\b": "\\u0008", "\\f": "\\u000c", "${": "$${", "%{": "%%{" };

const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Text as an HCL string, in which `${` would start a template. Nothing in it ends a line, or reorders one. */
export const quote = (text: string): string =>
  JSON.stringify(text)
    .replace(/\\.|[$%]\{/g, (found) => ESCAPES[found] ?? found)
    .replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, unicodeEscape);

/** A value as an HCL expression, with secrets hidden. */
export function expression(attribute: Attribute, given: Value): string {
  if (isSecret(attribute) && !isNull(given)) return "(sensitive value)";
  const value = unwrap(given);
  if (!isList(value) && !isMembers(value)) return typeof value === "string" ? quote(value) : String(value);
  const parts = Array.from(childrenOf(value)).flatMap(([key, child]) => {
    const shown = expression(childOf(attribute, key) ?? attribute, child);
    if (typeof key === "number") return shown;
    if (attribute.members.size > 0 && isNull(child)) return [];
    return `${/^(?!for$)[a-z_]\w*$/i.test(key) ? key : quote(key)} = ${shown}`;
  });
  return isList(value) ? `[${parts.join(", ")}]` : parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}

/** A configuration as the block that a user would write. */
export function block(header: string, attribute: Attribute, value: Value): string {
  const lines = Array.from(childrenOf(value)).flatMap(([key, child]) => {
    const member = attribute.members.get(String(key));
    if (!member || !isChosen(member, child)) return [];
    if (member.form !== "block") return `${key} = ${expression(member, child)}`;
    const { element } = member;
    if (!element) return block(String(key), member, child);
    const label = (text: string): string => (isSecret(member) ? "(sensitive value)" : quote(text));
    return Array.from(childrenOf(child), ([at, item]) =>
      block(typeof at === "string" ? `${key} ${label(at)}` : String(key), element, item),
    );
  });
  return lines.length > 0 ? `${header} {\n${lines.join("\n").replace(/^(?=.)/gm, "  ")}\n}` : `${header} {}`;
}
