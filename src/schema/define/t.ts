import { type Builder, builder } from "./builder.ts";
import type { AnyBuilder, Schema } from "./infer.ts";
import type { Spec } from "./spec.ts";

/** Builders are immutable, so one serves every use of a type that has no parameters. */
function shared<T>(spec: Spec): () => Builder<T> {
  const one = builder<T>(spec);
  return () => one;
}

/**
 * The types that a schema is made of. An attribute is required unless a modifier says otherwise.
 *
 * @example
 * const schema = {
 *   id: t.string().computed().stable(),
 *   size: t.enum(["small", "large"]).default("small"),
 *   tags: t.map(t.string()).optional(),
 * };
 */
export const t = {
  string: shared<string>({ kind: "string" }),
  bool: shared<boolean>({ kind: "bool" }),
  /** One of these strings. */
  enum: <const Choice extends string>(choices: readonly Choice[]): Builder<Choice> =>
    builder({ kind: "enum", choices }),
  /** A string of JSON. Whitespace and the order of keys make no difference. */
  json: shared<string>({ kind: "json" }),
  /** A time in RFC 3339. Other zones and precisions for one moment make no difference. A result may give a `Date`. */
  timestamp: shared<{ timestamp: true }>({ kind: "string", format: "timestamp" }),
  /** A length of time, such as `"1h30m"`, which is the same as `"90m"`. */
  duration: shared<string>({ kind: "string", format: "duration" }),
  /** An IPv4 or IPv6 address, in any of its spellings. */
  ip: shared<string>({ kind: "string", format: "ip" }),
  /** An address with a prefix length, such as `"10.0.0.0/8"`, in any of its spellings. */
  cidr: shared<string>({ kind: "string", format: "cidr" }),
  /** Any number, as the nearest double. */
  number: shared<number>({ kind: "number" }),
  /** A whole number within ±(2^53 − 1). */
  int: shared<number>({ kind: "int" }),
  /** A whole number of any size. */
  bigint: shared<bigint>({ kind: "bigint" }),
  /** Any number, exactly, as a string of digits such as `"19.99"`. */
  decimal: shared<string>({ kind: "decimal" }),
  list: <E extends AnyBuilder>(element: E): Builder<{ list: E }> => builder({ kind: "list", element }),
  /** An array whose order means nothing and whose elements differ. */
  set: <E extends AnyBuilder>(element: E): Builder<{ list: E }> => builder({ kind: "set", element }),
  map: <E extends AnyBuilder>(element: E): Builder<{ map: E }> => builder({ kind: "map", element }),
  object: <S extends Schema>(members: S): Builder<{ object: S }> => builder({ kind: "object", members }),
  tuple: <const Items extends readonly AnyBuilder[]>(members: Items): Builder<{ tuple: Items }> =>
    builder({ kind: "tuple", members }),
  /** An object with exactly one of these members set. */
  union: <S extends Schema>(members: S): Builder<{ union: S }> => builder({ kind: "union", members }),
  /** A value of any type, as plain data. */
  dynamic: shared<{ dynamic: true }>({ kind: "dynamic" }),
};
