import { maskSecrets } from "../../log/secrets.ts";
import { formatPath, type Path } from "../../values/path.ts";
import { childrenOf, isList, isMembers, isNull, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import { isSecret } from "./secrets.ts";

const MAX_TEXT = 200;
const MAX_ITEMS = 10;

/** A value for a message: short, and with secrets hidden. */
export function showValue(attribute: Attribute, given: Value): string {
  if (isSecret(attribute) && !isNull(given)) return "(sensitive value)";
  const value = unwrap(given);
  if (typeof value === "string") {
    const text = maskSecrets(value);
    return JSON.stringify(text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).toWellFormed()}…` : text);
  }
  if (!isList(value) && !isMembers(value)) return String(value);
  const children = [...childrenOf(value)];
  const parts = children.slice(0, MAX_ITEMS).map(([key, child]) => {
    const shown = showValue(childOf(attribute, key) ?? attribute, child);
    return typeof key === "string" ? `${/^[a-z_]\w*$/i.test(key) ? key : JSON.stringify(key)} = ${shown}` : shown;
  });
  if (children.length > MAX_ITEMS) parts.push(`… ${children.length - MAX_ITEMS} more`);
  return isList(value) ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
}

/** As much of a path as may be shown. It stops at a secret map, whose keys are secret too. */
export function publicPart(root: Attribute, path: Path): Path {
  let attribute: Attribute | undefined = root;
  for (const [index, step] of path.entries()) {
    if (!attribute) break;
    if (isSecret(attribute) && (attribute.kind === "map" || attribute.kind === "dynamic")) return path.slice(0, index);
    attribute = childOf(attribute, step);
  }
  return path;
}

export const showPath = (root: Attribute, path: Path): string => formatPath(publicPart(root, path));
