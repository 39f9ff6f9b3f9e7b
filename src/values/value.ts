import type { Decimal } from "./number.ts";
import type { Path } from "./path.ts";
import type { Type } from "./type.ts";
import { Unknown } from "./unknown.ts";

/** A Terraform value. Lists, sets and tuples are arrays; maps and objects are `Map`s, so any key is safe. */
export type Value = null | Unknown | string | boolean | number | Decimal | Typed | readonly Value[] | Members;

export type Members = ReadonlyMap<string, Value>;

/** What a dynamic slot holds: a value, possibly null or unknown, with the type that it came with. */
export class Typed {
  constructor(
    readonly type: Type,
    readonly value: Value,
  ) {}
}

export const unwrap = (value: Value): Value => (value instanceof Typed ? unwrap(value.value) : value);

export const isNull = (value: Value): boolean => unwrap(value) === null;

export const isUnknown = (value: Value): boolean => unwrap(value) instanceof Unknown;

export const isList = (value: Value | undefined): value is readonly Value[] => Array.isArray(value);

export const isMembers = (value: Value | undefined): value is Members => value instanceof Map;

/** The elements or members of a container, with their keys. Other values have none. */
export function childrenOf(value: Value | undefined): Iterable<[string | number, Value]> {
  return isList(value) || isMembers(value) ? value.entries() : [];
}

/** The element or member at `key`, or `undefined` if there is no such place. */
export function childAt(value: Value | undefined, key: string | number): Value | undefined {
  if (isList(value)) return value[Number(key)];
  return isMembers(value) ? value.get(String(key)) : undefined;
}

/** What lies at `path` inside a value, or `undefined` if there is no such place. */
export const valueAt = (value: Value | undefined, path: Path): Value | undefined =>
  path.reduce<Value | undefined>(childAt, value);

/** A container of the same shape with each child replaced. Other values come back as they are. */
export function mapChildren(value: Value, replace: (child: Value, key: string | number) => Value): Value {
  if (isList(value)) return value.map(replace);
  if (!isMembers(value)) return value;
  const result = new Map<string, Value>();
  for (const [key, child] of value) result.set(key, replace(child, key));
  return result;
}

/** Whether two containers have the same length, or the same keys. */
export function sameShape(a: Value | undefined, b: Value | undefined): boolean {
  if (isList(a)) return isList(b) && a.length === b.length;
  return isMembers(a) && isMembers(b) && a.size === b.size && a.keys().every((key) => b.has(key));
}

export function holdsUnknown(value: Value): boolean {
  const inner = unwrap(value);
  if (isList(inner)) return inner.some(holdsUnknown);
  return isMembers(inner) ? inner.values().some(holdsUnknown) : inner instanceof Unknown;
}

/** The value with null wherever it was unknown, which is how state records what was never learned. */
export function withoutUnknowns(value: Value): Value {
  if (value instanceof Typed) return new Typed(value.type, withoutUnknowns(value.value));
  return value instanceof Unknown ? null : mapChildren(value, withoutUnknowns);
}

/** Text from Terraform that Bun would compose further, since its tables of Unicode are newer. There is seldom any. */
const composedByTerraform = new Set<string>();

/** Notes text that Terraform holds, so that it stays as it is when a handler returns it. */
export function heldByTerraform(text: string): string {
  if (/[^\0-\u02ff]/.test(text) && text.normalize("NFC") !== text) composedByTerraform.add(text);
  return text;
}

/** Text as Terraform keeps it: well-formed and composed. */
export const normalizeText = (text: string): string =>
  composedByTerraform.has(text) ? text : text.toWellFormed().normalize("NFC");
