/** A *place* in a reply or a request is a dotted path, in which `-1` is an array's last element: `data.items.-1.id`. */

/** What lies at `place`. A name with dots in it, such as `@odata.nextLink`, is tried whole first. */
export function dataAt(data: unknown, place: string): unknown {
  if (place === "") return data;
  if (typeof data !== "object" || data === null) return undefined;
  if (Object.hasOwn(data, place)) return Reflect.get(data, place);
  const [head = "", ...rest] = place.split(".");
  if (Array.isArray(data) && /^-?\d+$/.test(head)) return dataAt(data.at(Number(head)), rest.join("."));
  return Object.hasOwn(data, head) ? dataAt(Reflect.get(data, head), rest.join(".")) : undefined;
}

/** A copy of `data` with `value` at `place`. */
export function withDataAt(data: unknown, place: string, value: unknown): unknown {
  if (place === "") return value;
  const [head = "", ...rest] = place.split(".");
  return { ...Object(data), [head]: withDataAt(dataAt(data, head), rest.join("."), value) };
}
