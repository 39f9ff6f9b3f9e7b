/** Builds the bodies of requests from plans. */
import { type Changes, withoutNulls } from "terrabun";

/** Attributes by their keys: a plan, a state or a part of one. */
export type Values = Readonly<Record<string, unknown>>;

/** A key, or a key with the request's name for it. */
type Wanted = readonly (string | readonly [string, string])[];

const pairs = (wanted: Wanted): (readonly [string, string])[] =>
  wanted.map((one) => (typeof one === "string" ? [one, one] : one));

/** The wanted members that are set. Keys are not held to the schema, from which a refinement may have taken some. */
export function pick(values: Values, wanted: Wanted): Values {
  return withoutNulls(Object.fromEntries(pairs(wanted).map(([key, name]) => [name, own(values, key)])));
}

const own = (values: Values, key: string): unknown => (Object.hasOwn(values, key) ? values[key] : undefined);

export const anySet = (values: Values, keys: readonly string[]): boolean => Object.keys(pick(values, keys)).length > 0;

/** The wanted members that change, with null for each that has been unset. */
export function changed({ patch }: { readonly patch: Values }, wanted: Wanted): Values {
  const cleared = pairs(wanted).filter(([key]) => own(patch, key) === null);
  return { ...pick(patch, wanted), ...Object.fromEntries(cleared.map(([, name]) => [name, null])) };
}

/** `changed`, for an API that merges objects: what has been taken out of one is there too, as null. */
export function merging(
  changes: readonly Changes<Values>[number][] & { readonly patch: Values },
  wanted: Wanted,
): Values {
  const names = new Map(pairs(wanted));
  const body = changed(changes, wanted);
  for (const { path, before } of changes) {
    const [key = "", ...rest] = path.map(String);
    const name = names.get(key);
    if (name !== undefined) markRemoved(body, [name, ...rest], before);
  }
  return body;
}

const isObject = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function markRemoved(target: unknown, [key = "", ...rest]: readonly string[], before: unknown): void {
  if (!isObject(target) || (before ?? null) === null) return;
  const after = own(target, key);
  if (rest.length > 0) markRemoved(after, rest, before);
  else if (after === undefined) Object.defineProperty(target, key, { value: null, enumerable: true });
  else if (isObject(before)) for (const [inner, value] of Object.entries(before)) markRemoved(after, [inner], value);
}

/** Changed members as the steps of a JSON Patch. */
export const jsonPatch = (members: Values): Values[] =>
  Object.entries(members).map(([name, value]) => {
    const path = `/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    return value === null ? { op: "remove", path } : { op: "add", path, value };
  });
