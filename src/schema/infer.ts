import type { Unknown } from "../values/unknown.ts";

/** The modifiers that change an attribute's TypeScript type. */
export type Flag = "optional" | "computed" | "nullable" | "default" | "stable" | "writeOnly";

/** Any builder. Only its two type-level markers are compared, which keeps large schemas quick to check. */
export interface AnyBuilder {
  readonly "~shape": unknown;
  readonly "~flags": Flag;
}

/**
 * Attribute names with their builders.
 *
 * @example
 * const common = { name: t.string(), tags: t.map(t.string()).optional() } satisfies Schema;
 */
export type Schema = { readonly [name: string]: AnyBuilder };

/**
 * What a `t.dynamic()` holds. Whole numbers past 2^53 are `bigint`s.
 *
 * @example
 * const settings: Data = { retries: 3, hosts: ["a", "b"] };
 */
export type Data = null | string | number | bigint | boolean | Data[] | { [key: string]: Data };

/** A `t.dynamic()` before apply. */
type UnsettledData = Unknown | Exclude<Data, object> | UnsettledData[] | { [key: string]: UnsettledData };

/** What handlers receive. `draft` and `planning` are `config` and `plan` while values may be unknown. */
type Given = "value" | "config" | "state" | "plan" | "draft" | "planning";
/** What authors supply. */
type Taken = "input" | "read" | "result" | "partial" | "patch";
type View = Given | Taken;

type Scalar = string | number | bigint | boolean;
type Collection = { list: unknown } | { map: unknown };
type Flat<T> = { [K in keyof T]: T[K] } & {};
type Has<B extends AnyBuilder, F extends Flag> = [Extract<B["~flags"], F>] extends [never] ? false : true;

/** A value of this shape, never null. */
export type ValueOf<T, V extends View> = [T] extends [Scalar]
  ? T
  : T extends { object: infer S extends Schema }
    ? Members<S, V>
    : T extends { list: infer E extends AnyBuilder }
      ? V extends Taken
        ? readonly Slot<E, V>[]
        : Slot<E, V>[]
      : T extends { map: infer E extends AnyBuilder }
        ? Record<string, Slot<E, V>>
        : T extends { union: infer S extends Schema }
          ? { [K in keyof S]: { [Name in K]: Slot<S[K], V> } }[keyof S]
          : T extends { tuple: infer Items extends readonly AnyBuilder[] }
            ? V extends Taken
              ? { readonly [I in keyof Items]: Slot<Items[I], V> }
              : { -readonly [I in keyof Items]: Slot<Items[I], V> }
            : V extends Taken
              ? Scalar | object
              : Exclude<V extends "draft" | "planning" ? UnsettledData : Data, null>;

/** Everything that an attribute may hold. A computed value has no plan to lie over, so a result gives it whole. */
type Slot<B extends AnyBuilder, V extends View> =
  | ValueOf<B["~shape"], V extends "result" ? (Has<B, "computed"> extends true ? "read" : V) : V>
  | (MayBeNull<B, V> extends true ? null : never)
  | (V extends "draft" | "planning" | "patch" ? Unknown : never);

type MayBeNull<B extends AnyBuilder, V extends View> = V extends Taken
  ? B["~shape"] extends Collection
    ? true
    : Has<B, "optional" | "nullable" | "default">
  : Has<B, "nullable"> extends true
    ? true
    : Has<B, V extends "config" | "draft" ? "default" : "default" | "computed"> extends true
      ? false
      : Has<B, "optional">;

/** Whether an attribute is, or holds, a computed value. */
type HoldsComputed<B> = B extends AnyBuilder
  ? Has<B, "computed"> extends true
    ? Has<B, "default"> extends true
      ? never
      : true
    : B["~shape"] extends Scalar
      ? never
      : B["~shape"] extends { list: infer E } | { map: infer E }
        ? HoldsComputed<E>
        : B["~shape"] extends { object: infer S } | { union: infer S }
          ? HoldsComputed<S[keyof S]>
          : never
  : never;

type If<Condition, Then, Else> = Condition extends true ? Then : Else;

/** Whether an attribute's key is always there, may be missing, or is never there. */
type Presence<B extends AnyBuilder, V extends View> = V extends "value" | "planning"
  ? "always"
  : V extends "config" | "draft"
    ? If<Has<B, "computed">, If<Has<B, "optional" | "default">, "always", "never">, "always">
    : V extends "state"
      ? If<Has<B, "writeOnly">, "never", "always">
      : V extends "plan"
        ? If<Has<B, "computed">, If<Has<B, "default">, "always", "maybe">, "always">
        : V extends "result"
          ? If<true extends HoldsComputed<B> ? true : false, "always", If<Has<B, "writeOnly">, "never", "maybe">>
          : V extends "read"
            ? If<
                Has<B, "writeOnly">,
                "never",
                If<Has<B, "computed">, If<Has<B, "nullable">, "maybe", "always">, Unset<B>>
              >
            : V extends "input"
              ? If<Has<B, "computed">, "maybe", Unset<B>>
              : "maybe";

type Unset<B extends AnyBuilder> = B["~shape"] extends Collection
  ? "maybe"
  : If<Has<B, "optional" | "nullable" | "default">, "maybe", "always">;

type Members<S extends Schema, V extends View> = Flat<
  { -readonly [K in keyof S as Presence<S[K], V> extends "always" ? K : never]: Slot<S[K], V> } & {
    -readonly [K in keyof S as Presence<S[K], V> extends "maybe" ? K : never]?:
      | Slot<S[K], V>
      | (V extends Taken ? undefined : never);
  }
>;

/**
 * The TypeScript type of a builder or a schema, with every attribute known.
 *
 * @example
 * const disk = t.object({ label: t.string(), gb: t.int().optional() });
 * type Disk = Infer<typeof disk>; // { label: string; gb: number | null }
 */
export type Infer<X extends AnyBuilder | Schema> = X extends AnyBuilder
  ? Slot<X, "value">
  : X extends Schema
    ? Members<X, "value">
    : never;

type StableKeys<S extends Schema> = { [K in keyof S]: Has<S[K], "stable"> extends true ? K : never }[keyof S];

/** What the user wrote, with defaults filled in. */
export type Config<S extends Schema> = Members<S, "config">;
/** `Config` before apply, when any part may be unknown. */
export type DraftConfig<S extends Schema> = Members<S, "draft">;
export type State<S extends Schema> = Members<S, "state">;
/** What `create` must bring about. Computed values still to come are absent. */
export type Plan<S extends Schema> = Members<S, "plan">;
/** `Plan` for `update`, where stable values are known. */
export type UpdatePlan<S extends Schema> = Flat<
  Members<Omit<S, StableKeys<S>>, "plan"> & Members<Pick<S, StableKeys<S>>, "value">
>;
/** `Plan` before apply, when any part may be unknown. */
export type DraftPlan<S extends Schema> = Members<S, "planning">;
export type PlanPatch<S extends Schema> = Members<S, "patch">;
export type PartialState<S extends Schema> = Members<S, "partial">;
export type ReadResult<S extends Schema> = Members<S, "read">;
/** The computed values still to come, and whatever else the API returned. */
export type Result<S extends Schema> = Members<S, "result">;
export type UpdateResult<S extends Schema> = Flat<
  Members<Omit<S, StableKeys<S>>, "result"> & Members<Pick<S, StableKeys<S>>, "partial">
>;
/** What a function may return for a builder. */
export type Returned<B extends AnyBuilder> = Slot<B, "read">;
