/** A field's value, reduced to what JSON can carry. */
export type Loggable = string | number | boolean | null | Loggable[] | { [key: string]: Loggable };

const MAX_DEPTH = 8;
const MAX_ITEMS = 100;
const MAX_NODES = 2000;

/** Copies any value into plain data. It never throws, and its size is bounded except for the length of strings. */
export function snapshot(root: unknown): Loggable {
  const ancestors: object[] = [];
  let budget = MAX_NODES;

  function copy(value: unknown): Loggable {
    if (value === null || value === undefined) return null;
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    if (typeof value === "function") return `[function ${value.name}]`;
    if (typeof value !== "object") return String(value);
    if (ancestors.includes(value)) return "[circular]";
    if (ancestors.length >= MAX_DEPTH || budget <= 0) return "[…]";
    ancestors.push(value);
    try {
      return copyObject(value);
    } catch {
      return "[unreadable]";
    } finally {
      ancestors.pop();
    }
  }

  function copyObject(value: object): Loggable {
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${value.byteLength} bytes]`;
    // Taken apart into characters, a secret would pass unmasked.
    if (value instanceof String || value instanceof RegExp) return String(value);
    if (value instanceof Error) {
      const { name, message, stack, cause } = value;
      const errors = value instanceof AggregateError ? value.errors : undefined;
      return copyEntries([...Object.entries(value), ...Object.entries({ name, message, stack, cause, errors })]);
    }
    if (value instanceof Map) return copyEntries([...value]);
    if (Array.isArray(value) || value instanceof Set) {
      const items = [...value];
      budget -= Math.min(items.length, MAX_ITEMS);
      const rest = items.length > MAX_ITEMS ? [`[${items.length - MAX_ITEMS} more]`] : [];
      return [...items.slice(0, MAX_ITEMS).map(copy), ...rest];
    }
    if ("toJSON" in value && typeof value.toJSON === "function") return copy(value.toJSON());
    return copyEntries(Object.entries(value));
  }

  function copyEntries(entries: [unknown, unknown][]): Loggable {
    const kept = entries.filter(([, value]) => value !== undefined);
    if (kept.length > MAX_ITEMS) kept.splice(MAX_ITEMS, Infinity, ["…", `[${kept.length - MAX_ITEMS} more]`]);
    budget -= kept.length;
    return Object.fromEntries(kept.map(([key, value]) => [String(key), copy(value)]));
  }

  return copy(root);
}
