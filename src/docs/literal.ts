import { type Attribute, childOf } from "../schema/attribute.ts";
import { childrenOf, isList, isMembers, isNull, unwrap, type Value } from "../values/value.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
  "${": "$${",
  "%{": "%%{",
};

/** Text as a user would write it in HCL, where `${` would start a template. */
export function quoted(text: string): string {
  const escaped = text.replace(
    /["\\\p{Cc}]|[$%]\{/gu,
    (found) => ESCAPES[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `"${escaped}"`;
}

/** A whole value as one line of HCL. An object's unset members are left out. */
export function literal(attribute: Attribute, given: Value): string {
  const value = unwrap(given);
  if (typeof value === "string") return quoted(value);
  if (!isList(value) && !isMembers(value)) return String(value);
  const parts = [...childrenOf(value)].flatMap(([key, child]) => {
    const text = literal(childOf(attribute, key) ?? attribute, child);
    if (typeof key === "number") return text;
    if (isNull(child) && attribute.members.has(key)) return [];
    return `${/^(?!for$)[a-z_]\w*$/i.test(key) ? key : quoted(key)} = ${text}`;
  });
  if (isList(value)) return `[${parts.join(", ")}]`;
  return parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}
