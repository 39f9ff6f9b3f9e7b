import { Decimal } from "./number.ts";
import { childType, DYNAMIC, type Type } from "./type.ts";
import { Unknown } from "./unknown.ts";
import { childAt, childrenOf, isList, isMembers, isNull, sameShape, Typed, type Value } from "./value.ts";

/** Text that is the same for two values exactly when they are equal, so that sets are compared by sorting. */
export function valueKey(type: Type, value: Value): string {
  if (isNull(value)) return "null";
  if (value instanceof Typed) return `<${typeKey(value.type)}>${valueKey(value.type, value.value)}`;
  if (typeof value === "string") return `${value.length}"${value}`;
  if (!isList(value) && !isMembers(value)) return String(value);
  const parts = Array.from(childrenOf(value), ([key, child]) => {
    const text = valueKey(childType(type, key) ?? DYNAMIC, child);
    return typeof key === "string" ? `${key.length}"${key}${text}` : text;
  });
  return `[${type.kind === "set" || isMembers(value) ? parts.sort() : parts}]`;
}

function typeKey(type: Type): string {
  if ("element" in type) return `${type.kind}(${typeKey(type.element)})`;
  if (type.kind === "tuple") return `[${type.elements.map(typeKey)}]`;
  if (type.kind !== "object") return type.kind;
  return `{${Array.from(type.attributes, ([name, of]) => JSON.stringify(name) + typeKey(of)).sort()}}`;
}

/** Whether two values are the same to Terraform. The order of a set means nothing; one unknown is like another. */
export function equal(type: Type, a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Typed || b instanceof Typed) return valueKey(type, a) === valueKey(type, b);
  if (a instanceof Unknown) return b instanceof Unknown;
  if (a instanceof Decimal) return b instanceof Decimal && a.text === b.text;
  if (!sameShape(a, b)) return false;
  for (const [key, child] of childrenOf(a)) {
    if (equal(childType(type, key) ?? DYNAMIC, child, childAt(b, key) ?? null)) continue;
    return type.kind === "set" && valueKey(type, a) === valueKey(type, b);
  }
  return true;
}
