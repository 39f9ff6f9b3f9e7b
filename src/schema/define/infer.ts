import type { Unknown } from "../../values/unknown.ts";

/** The modifiers that change an attribute's TypeScript type. `filled` is a block that is empty rather than null. */
export type Flag =
  | "optional"
  | "computed"
  | "nullable"
  | "default"
  | "providerDefault"
  | "stable"
  | "writeOnly"
  | "filled"
  | "unreadable"
  | "mayBeUnknown";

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
/** What authors supply. These take readonly data, and `undefined` wherever they take null. */
type Taken = "input" | "read" | "result" | "partial" | "patch";
export type View = Given | Taken;

type Scalar = string | number | bigint | boolean;
export type Collection = { list: unknown } | { map: unknown };

/** Makes editors and errors show the members of a type rather than how it was computed. */
type Flat<T> = { [K in keyof T]: T[K] } & {};

/** `Then` if `Flags` has any of `Wanted`. */
type If<Flags, Wanted extends Flag, Then, Else> = [Flags & Wanted] extends [never] ? Else : Then;

/** A value of this shape, never null. */
export type ValueOf<T, V extends View> = [T] extends [Scalar]
  ? T | ([T, V] extends [bigint, Taken] ? number : never)
  : T extends { object: infer S extends Schema }
    ? Members<S, V>
    : T extends { list: infer E extends AnyBuilder }
      ? V extends Taken
        ? readonly Slot<E, V>[]
        : Slot<E, V>[]
      : T extends { map: infer E extends AnyBuilder }
        ? Record<string, Slot<E, V> | (V extends Taken ? undefined : never)>
        : T extends { union: infer S extends Schema }
          ? { [K in keyof S]: { -readonly [Name in K]: Slot<S[K], V> } }[keyof S]
          : T extends { tuple: infer Items extends readonly AnyBuilder[] }
            ? V extends Taken
              ? { readonly [I in keyof Items]: Slot<Items[I], V> }
              : { -readonly [I in keyof Items]: Slot<Items[I], V> }
            : T extends { api: infer Api }
              ? V extends Taken
                ? Widened<Api>
                : Api
              : T extends { timestamp: true }
                ? string | (V extends Exclude<Taken, "input"> ? Date : never)
                : Dynamic<V>;

/** A union's value without the object around it, and with the chosen key under `Tag`. */
export type FlatForm<T, Tag extends string> = T extends { union: infer S extends Schema }
  ? { [K in keyof S]: Slot<S[K], "plan"> & ([Tag] extends [never] ? unknown : Record<Tag, K>) }[keyof S]
  : never;

/** A `toApi` that gives 1 or 0 does not mean that the API's own types say more than `number`. */
type Widened<T> = T extends number ? number : T extends string ? string : T;

/** A shape without its `.convert()`s, at any depth: the form that users write, and that rules and the tester see. */
export type Unconverted<T> = [T] extends [Scalar]
  ? T
  : T extends { terraform: infer Inner }
    ? Unconverted<Inner>
    : { [K in keyof T]: T[K] extends AnyBuilder ? UnconvertedBuilder<T[K]> : UnconvertedSchema<T[K]> };

export type UnconvertedSchema<S> = { [K in keyof S]: UnconvertedBuilder<S[K]> };

export type UnconvertedBuilder<B> = B extends AnyBuilder
  ? { readonly "~shape": Unconverted<B["~shape"]>; readonly "~flags": B["~flags"] }
  : never;

/** API clients type free-form data in many ways, so a result's is checked only when it arrives. */
type Dynamic<V extends View> = V extends "input"
  ? Scalar | object
  : V extends Taken
    ? NonNullable<unknown> | null | undefined
    : Exclude<V extends "draft" | "planning" ? UnsettledData : Data, null>;

/**
 * Everything that an attribute may hold. A computed value has no plan to lie over, so a result gives it whole.
 * The outer condition keeps the name `Slot` out of hovers.
 */
type Slot<B extends AnyBuilder, V extends View> = B extends unknown
  ?
      | ValueOf<B["~shape"], ViewInside<B["~flags"], V>>
      | (V extends Taken ? If<Unset<B>, Omissible, null | undefined, never> : Null<B["~shape"], B["~flags"], V>)
      | (V extends "draft" | "planning" | "patch"
          ? Unknown
          : V extends "config"
            ? If<B["~flags"], "mayBeUnknown", Unknown, never>
            : never)
  : never;

type ViewInside<F, V extends View> = V extends "result"
  ? If<F, "computed", "read", V>
  : V extends "config"
    ? If<F, "mayBeUnknown", "draft", V>
    : V;

type Null<T, F, V> = If<
  F,
  "default" | "filled",
  never,
  V extends "config" | "draft"
    ? If<F, "optional" | "nullable", null, never>
    : If<
        F,
        "computed",
        T extends { dynamic: true } ? null : If<F, "nullable", null, never>,
        If<F, "optional" | "nullable", null, never>
      >
>;

type Omissible = "optional" | "nullable" | "default" | "providerDefault" | "filled";

/** The flags that say whether an author may give nothing. For a collection, nothing stands for empty. */
type Unset<B extends AnyBuilder> = B["~shape"] extends Collection ? "filled" : B["~flags"];

/** `true` if an attribute is, or holds, a computed value that a result has to give. */
type Awaits<B> = B extends AnyBuilder ? If<B["~flags"], "computed", true, AwaitsInside<B["~shape"]>> : never;

type AwaitsInside<T> = T extends Scalar
  ? never
  : T extends { list: infer E } | { map: infer E }
    ? Awaits<E>
    : T extends { object: infer S } | { union: infer S }
      ? Awaits<S[keyof S]>
      : never;

/** For each view, whether an attribute's key is always there, may be missing, or is never there. */
interface Presence<B extends AnyBuilder, F = B["~flags"]> {
  value: "always";
  planning: "always";
  config: If<F, "computed", If<F, "optional" | "providerDefault", "always", "never">, "always">;
  draft: this["config"];
  state: If<F, "writeOnly", "never", "always">;
  plan: If<F, "computed", "maybe", "always">;
  input: If<Unset<B> | F, Omissible | "computed", "maybe", "always">;
  read: If<
    F,
    "writeOnly",
    "never",
    If<
      F,
      "unreadable",
      "maybe",
      If<F, "computed", If<F, "nullable", "maybe", "always">, If<Unset<B>, Omissible, "maybe", "always">>
    >
  >;
  result: If<F, "writeOnly", "never", true extends Awaits<B> ? "always" : "maybe">;
  partial: "maybe";
  patch: "maybe";
}

/** `Kept` is whether stable attributes have their values already, as they do in an update. */
type PresenceOf<B extends AnyBuilder, V extends View, Kept> = Kept extends true
  ? If<B["~flags"], "stable", V extends Taken ? "maybe" : "always", Presence<B>[V]>
  : Presence<B>[V];

type Members<S extends Schema, V extends View, Kept = false> = Flat<
  { -readonly [K in keyof S as PresenceOf<S[K], V, Kept> extends "always" ? K : never]: Slot<S[K], V> } & {
    -readonly [K in keyof S as PresenceOf<S[K], V, Kept> extends "maybe" ? K : never]?:
      | Slot<S[K], V>
      | (V extends Taken ? undefined : never);
  }
>;

type Viewed<X, V extends View> = X extends AnyBuilder ? Slot<X, V> : X extends Schema ? Members<X, V> : never;

/**
 * The TypeScript type of a builder or a schema, with every attribute known.
 *
 * @example
 * const disk = t.object({ label: t.string(), gb: t.int().optional() });
 * type Disk = Infer<typeof disk>; // { label: string; gb: number | null }
 */
export type Infer<X extends AnyBuilder | Schema> = Viewed<X, "value">;

/**
 * The `config` that handlers receive for a schema or builder: what the user wrote, with defaults filled in.
 *
 * @example
 * const connect = (config: Config<typeof settings>) => new AcmeClient(config.endpoint);
 */
export type Config<X extends AnyBuilder | Schema> = Viewed<X, "config">;

/**
 * The `plan` that handlers receive for a schema or builder. Computed values still to come are absent.
 *
 * @example
 * const toRequest = (plan: Plan<typeof schema>) => ({ displayName: plan.name });
 */
export type Plan<X extends AnyBuilder | Schema> = Viewed<X, "plan">;

/**
 * The `state` that handlers receive for a schema or builder: every attribute but the write-only ones.
 *
 * @example
 * const fromReply = (reply: Server): State<typeof schema> => ({ id: reply.id, name: reply.displayName });
 */
export type State<X extends AnyBuilder | Schema> = Viewed<X, "state">;

/** `Config` before apply, when any part may be unknown. */
export type DraftConfig<S extends Schema> = Members<S, "draft">;
/** `Plan` for `update`, where stable values are known. */
export type UpdatePlan<S extends Schema> = Members<S, "plan", true>;
/** `Plan` before apply, when any part may be unknown. */
export type DraftPlan<S extends Schema> = Members<S, "planning">;

/**
 * What a handler returns for the schema `S`. The compiler reads a handler before it has settled `S`, and would widen
 * `"small"` to `string` and a tuple to an array. Until then this looks like `Literals`, which stops that.
 */
type Reply<S, T> = [S] extends [never] ? Literals : T;
type Literals = "" | [Literals] | Literals[] | { [key: string]: Literals };

export type PlanPatch<S extends Schema> = Reply<S, Members<S, "patch">>;
export type PartialState<S extends Schema> = Reply<S, Members<S, "partial">>;
export type ReadResult<S extends Schema> = Reply<S, Members<S, "read">>;
/** The computed values still to come, and whatever else the API returned. */
export type Result<S extends Schema> = Reply<S, Members<S, "result">>;
export type UpdateResult<S extends Schema> = Reply<S, Members<S, "result", true>>;
/** What a function may return for a builder. */
export type Returned<B extends AnyBuilder> = Reply<B, Slot<B, "read">>;
