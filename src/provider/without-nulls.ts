import { isPlainObject } from "../values/describe.ts";
import { isFreeForm, markFreeForm } from "../values/free-form.ts";

/**
 * `T` with each member that may be null made optional instead, at any depth.
 *
 * @example
 * type Request = WithoutNulls<{ name: string; note: string | null }>; // { name: string; note?: string }
 */
export type WithoutNulls<T> = T extends readonly unknown[]
  ? { [I in keyof T]: WithoutNulls<T[I]> }
  : T extends Date | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | Uint8Array
    ? T
    : T extends object
      ? string extends keyof T
        ? { [key: string]: WithoutNulls<NonNullable<T[keyof T]>> }
        : { [K in keyof T as null extends T[K] ? never : undefined extends T[K] ? never : K]: WithoutNulls<T[K]> } & {
            [K in keyof T as null extends T[K] ? K : undefined extends T[K] ? K : never]?: WithoutNulls<
              NonNullable<T[K]>
            >;
          }
      : T;

/**
 * A copy without null members, at any depth, as typed API clients want their input. Elements of arrays stay,
 * and so do the nulls inside a `t.dynamic()` or `t.json().parsed()` value, which users wrote.
 *
 * @example
 * create: ({ client, plan }) => client.servers.create(withoutNulls(plan))
 */
export function withoutNulls<T>(value: T): WithoutNulls<T> {
  if (isFreeForm(value)) return markFreeForm(copyOf(value)) as WithoutNulls<T>;
  if (Array.isArray(value)) return value.map(withoutNulls) as WithoutNulls<T>;
  if (!isPlainObject(value)) return value as WithoutNulls<T>;
  const set = Object.entries(value).filter(([, member]) => member !== null && member !== undefined);
  return Object.fromEntries(set.map(([key, member]) => [key, withoutNulls(member)])) as WithoutNulls<T>;
}

function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOf(member)]));
}
