/** Builds the bodies of requests from plans. */
import { type Changes, withoutNulls } from "terrabun";

/** Attributes by their keys: a plan, a state or a part of one. */
export type Values = Readonly<Record<string, unknown>>;

/** Keys, each alone or with the request's name for it. They are plain text, since a refinement may drop an attribute. */
export type Wanted = readonly (string | readonly [string, string])[];

type ChangeList = readonly Changes<Values>[number][];

const pairs = (wanted: Wanted): (readonly [string, string])[] =>
  wanted.map((one) => (typeof one === "string" ? [one, one] : one));

const isObject = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const own = (values: unknown, key: string): unknown =>
  isObject(values) && Object.hasOwn(values, key) ? values[key] : undefined;

/** The wanted members that are set. */
export const pick = (values: Values, wanted: Wanted): Values =>
  withoutNulls(Object.fromEntries(pairs(wanted).map(([key, name]) => [name, own(values, key)])));

export const anySet = (values: Values, keys: readonly string[]): boolean => Object.keys(pick(values, keys)).length > 0;

function withValue(data: unknown, [key, ...rest]: readonly (string | number)[], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(data)) return data.map((element, at) => (at === key ? withValue(element, rest, value) : element));
  return { ...(isObject(data) && data), [key]: withValue(own(data, String(key)), rest, value) };
}

/** `*` stands for each entry of a map. The elements of a list add no step. */
function withoutMember(data: unknown, path: readonly string[]): unknown {
  if (Array.isArray(data)) return data.map((element) => withoutMember(element, path));
  if (!isObject(data)) return data;
  const [first, ...rest] = path;
  const kept = Object.entries(data).filter(([key]) => rest.length > 0 || key !== first);
  return Object.fromEntries(
    kept.map(([key, value]) => [key, key === first || first === "*" ? withoutMember(value, rest) : value]),
  );
}

/**
 * The object as it is to be. Unlike the plan, this has what the API chose for members that users left unset, which an
 * update might otherwise clear. `unsent` are members inside attributes that the update does not take.
 */
export function updated(state: Values, changes: ChangeList, unsent: readonly (readonly string[])[] = []): Values {
  const whole = changes.reduce<unknown>((data, { path, after }) => withValue(data, path, after), state);
  const sent = unsent.reduce(withoutMember, whole);
  return isObject(sent) ? sent : {};
}

/** Those of the wanted members that change, with null for each that has been unset. */
export function changed(values: Values, changes: ChangeList, wanted: Wanted): Values {
  const touched = pairs(wanted).filter(([key]) => changes.some(({ path }) => path[0] === key));
  return { ...Object.fromEntries(touched.map(([, name]) => [name, null])), ...pick(values, touched) };
}

/** `after`, with a null for each member of `before` that it lacks. */
function withRemovals(before: unknown, after: unknown): unknown {
  if (!isObject(before) || !isObject(after)) return after ?? null;
  const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  return Object.fromEntries(keys.map((key) => [key, withRemovals(own(before, key), own(after, key))]));
}

/** `changed`, for an API that merges objects: what has been taken out of one is there too, as null. */
export function merging(values: Values, changes: ChangeList, wanted: Wanted): Values {
  const names = new Map(pairs(wanted));
  let body: unknown = changed(values, changes, wanted);
  for (const { path, before, after } of changes) {
    const name = names.get(String(path[0]));
    // A list is replaced whole, even by a merge.
    const isMerged = name !== undefined && path.every((step) => typeof step === "string");
    if (isMerged)
      body = withValue(body, [name, ...path.slice(1)], withRemovals(withoutNulls(before), withoutNulls(after)));
  }
  return isObject(body) ? body : {};
}

/** Changed members as the steps of a JSON Patch. */
export const jsonPatch = (members: Values): Values[] =>
  Object.entries(members).map(([name, value]) => {
    const path = `/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    return value === null ? { op: "remove", path } : { op: "add", path, value };
  });
