import type { Shape } from "./shapes.ts";

interface Reading {
  caseless?: boolean;
  /** Counts the values that either the user or the API chooses. */
  chosen?: boolean;
  /** Counts the order of keyed lists. */
  ordered?: boolean;
  /** Counts an object with nothing in it as none. */
  blurred?: boolean;
}

/** Text that two plain values share if an API would treat them alike. It is empty for nothing. */
export function meaning(shape: Shape, given: unknown, reading: Reading = {}): string {
  if (shape.writeOnly || shape.presence === "computed" || (shape.presence === "either" && !reading.chosen)) return "";
  const value = given ?? shape.fallback ?? (shape.block === "group" ? {} : null);
  if (value === null || value === "" || (shape.zeroIsUnset && (value === false || value === 0))) return "";
  const how = shape.caseless ? { ...reading, caseless: true } : reading;
  const { kind, element, members } = shape;
  if (kind === "json") return JSON.stringify(JSON.parse(value));
  if (kind === "string") return JSON.stringify(how.caseless ? value.toLowerCase() : value);
  if (element) {
    const parts = Object.entries(value).map(
      ([key, item]) => `${kind === "map" ? key : ""}(${meaning(element, item, how)})`,
    );
    return (kind === "list" && (how.ordered || !shape.key) ? parts : parts.sort()).join();
  }
  if (!members) return JSON.stringify(value);
  const parts = Object.entries(members).map(([name, member]) => {
    const mark = kind === "union" && value[name] != null ? name : "";
    return mark + meaning(member, value[name], how);
  });
  return how.blurred && kind === "object" && !parts.some(Boolean) ? "" : `{${parts}}`;
}

/** The meaning of each value with `.requiresReplace()`, wherever it stands. If these change, so must the object. */
export function replacing(shape: Shape, given: unknown, caseless = false, path = ""): string[] {
  if (shape.presence === "computed" || shape.presence === "either") return [];
  if (shape.replace)
    return [meaning(shape, given, { caseless, blurred: true })].filter(Boolean).map((text) => path + text);
  const value = given ?? shape.fallback ?? (shape.block === "group" ? {} : null);
  if (value === null) return [];
  const inside = (part: Shape, item: unknown, step: string) =>
    replacing(part, item, caseless || Boolean(shape.caseless), `${path}.${step}`);
  const { element, members = {}, kind } = shape;
  const found = element
    ? Object.entries(value).flatMap(([key, item]) => inside(element, item, kind === "map" ? key : ""))
    : Object.entries(members)
        .filter(([name]) => kind !== "union" || value[name] != null)
        .flatMap(([name, member]) => inside(member, value[name], name));
  return found.sort();
}
