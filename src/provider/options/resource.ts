import type {
  Config,
  Data,
  DraftConfig,
  DraftPlan,
  PartialState,
  Plan,
  PlanPatch,
  ReadResult,
  Result,
  Schema,
  State,
  UpdatePlan,
  UpdateResult,
} from "../../schema/define/infer.ts";
import type { Omits, Rewrites } from "../../schema/define/spec.ts";
import type { Path } from "../../values/path.ts";
import type { Duration } from "../duration.ts";
import type { Awaitable, BlockOptions, Configured, Context, Deferrable, OrNothing, PrivateData } from "./context.ts";
import type { Misfit } from "./misfit.ts";

/**
 * What an update changes: each place that differs, with its value before and after.
 *
 * @example
 * update: ({ client, state, changes }) => client.patchServer(state.id, changes.patch)
 */
export interface Changes<Values>
  extends ReadonlyArray<{ readonly path: Path; readonly before: unknown; readonly after: unknown }> {
  /** Whether this attribute, or anything inside it, changes. */
  has(name: keyof Values): boolean;
  /** The planned value of each top-level attribute that changes. */
  readonly patch: Partial<Values>;
  /** `patch` as a JSON Merge Patch, for an API that merges objects: what has been taken out is there, as null. */
  readonly mergePatch: { readonly [key: string]: unknown };
}

/** What a resource's handlers share. */
interface Managed<Client, Meta> extends Configured<Client> {
  readonly privateData: PrivateData;
  /** The calling module's `provider_meta` block, if it has one. */
  readonly meta: Meta | null;
}

interface Applying<S extends Schema, Client, Meta> extends Managed<Client, Meta> {
  readonly config: Config<S>;
  /** Records what is true so far. If the handler then fails or is interrupted, this is what state keeps. */
  checkpoint(state: PartialState<S>): void;
}

/** A step that is given data from another schema under `Key`: untyped, or as its parameter is annotated. */
type Migration<Key extends string, More = unknown, Refusal = never> =
  | ((context: Context & More & { readonly [K in Key]: Record<string, Data> }) => Migrated<Refusal>)
  | Annotated<Context & More & { readonly [K in Key]: never }, Migrated<Refusal>>;

/** A promise is an object too, so `then` is ruled out to have what it resolves to checked. */
type Migrated<Refusal> = Awaitable<Record<string, unknown> | (object & { readonly then?: never }) | Refusal>;

/** The generic overload keeps the compiler from typing a parameter that has no annotation from this. */
interface Annotated<Given, Returned> {
  (context: Given): Returned;
  <_>(context: Given): Returned;
}

type ImportRequest<S extends Schema, Identity extends keyof S> = [Identity] extends [never]
  ? { readonly id: string; readonly identity: null }
  :
      | { readonly id: string; readonly identity: null }
      | { readonly id: null; readonly identity: State<Pick<S, Identity>> };

export type CreateReturns<S extends Schema> = OrNothing<Result<S>>;
type ReadReturns<S extends Schema> = Awaitable<ReadResult<S> | null>;
type UpdateReturns<S extends Schema> = OrNothing<UpdateResult<S>>;

export type ResourceMisfit<S extends Schema, Created, Read, Updated> = [
  Misfit<"create", Created, CreateReturns<S>>,
  Misfit<"read", Read, ReadReturns<S>>,
  Misfit<"update", Updated, UpdateReturns<S>>,
];

export interface ResourceOptions<
  S extends Schema,
  Client,
  Meta,
  Identity extends keyof S,
  Query extends Schema,
  Name = string,
  Created = CreateReturns<S>,
  Read = ReadReturns<S>,
  Updated = UpdateReturns<S>,
> extends BlockOptions<S, Name> {
  /** Makes the object. The result is laid over the plan, so it needs only the computed values. */
  readonly create: (context: Applying<S, Client, Meta> & { readonly plan: Plan<S> }) => Created;
  /** Returns the whole of the object as it is now, or null if it is gone. */
  readonly read: (context: Managed<Client, Meta> & Deferrable & { readonly state: State<S> }) => Read;
  /**
   * Yields every object, as `read` would return it. When many are refreshed, one pass answers their reads. It needs
   * `identity`, or `import` with an attribute's key.
   */
  readonly readAll?: (
    context: Configured<Client> & { readonly within: Partial<State<S>> },
  ) => AsyncIterable<ReadResult<S>> | Awaitable<Iterable<ReadResult<S>>>;
  /** The attributes that name an object's parent, where each parent has a list. `readAll` is given their values. */
  readonly readAllWithin?: readonly (keyof S & string)[];
  /** Changes the object in place. Without it, every change replaces the object. */
  readonly update?: (
    context: Applying<S, Client, Meta> & {
      readonly state: State<S>;
      readonly plan: UpdatePlan<S>;
      readonly changes: Changes<UpdatePlan<S>>;
    },
  ) => Updated;
  readonly delete: (context: Managed<Client, Meta> & { readonly state: State<S> }) => unknown;

  /** Adjusts the plan of a create (`state` is null) or an update: assign to `plan`, or return what should differ. */
  readonly modifyPlan?: (
    context: Managed<Client, Meta> &
      Deferrable & {
        readonly config: DraftConfig<S>;
        readonly state: State<S> | null;
        readonly plan: DraftPlan<S>;
        /** Replaces the resource if the value at `path` changes. */
        requireReplace(path: string | Path): void;
      },
  ) => OrNothing<PlanPatch<S>>;
  /** Runs when a destroy is planned, to warn about it or refuse it. */
  readonly planDestroy?: (context: Managed<Client, Meta> & { readonly state: State<S> }) => Awaitable<void>;

  /**
   * The attribute that an import's id goes into, or several for an id such as `web/7`, or a function that returns
   * enough state for `read`.
   */
  readonly import?:
    | (keyof S & string)
    | readonly (keyof S & string)[]
    | ((
        context: Configured<Client> & Deferrable & ImportRequest<S, Identity> & { readonly privateData: PrivateData },
      ) => Awaitable<PartialState<S>>);

  /** The schema's version. Raise it, and add an upgrade, when stored state would no longer fit. */
  readonly version?: number;
  /** For each older version, a step to the next one. */
  readonly upgrades?: Readonly<Record<number, Migration<"state">>>;
  /**
   * For each resource type that a `moved` block may come from, its state in this schema; null refuses the move.
   * `provider` is the source's address, or only a bare name such as `local`, as some releases of OpenTofu give it.
   */
  readonly moveFrom?: Readonly<
    Record<
      string,
      Migration<
        "state",
        { readonly version: number; readonly provider: string; readonly privateData: PrivateData },
        null
      >
    >
  >;

  /** The attributes that name the object for good. Give a `version` and `upgrades` when they have to change. */
  readonly identity?:
    | readonly Identity[]
    | {
        readonly attributes: readonly Identity[];
        readonly version: number;
        readonly upgrades?: Readonly<Record<number, Migration<"identity">>>;
      };
  /** Lets `terraform query` find existing objects. It needs `identity`. */
  readonly list?: Pick<BlockOptions<Query>, "description" | "validate"> & {
    readonly schema?: Query;
    readonly find: (
      context: Configured<Client> & { readonly config: Config<Query>; readonly limit: number },
    ) => AsyncIterable<ReadResult<S>> | Awaitable<Iterable<ReadResult<S>>>;
    /** What to call a result. Default: its identity. */
    readonly displayName?: (state: State<S>) => string;
  };

  /** What the API leaves out of a reply, and so what a missing member means in `read`. Default: the provider's. */
  readonly omits?: Omits;
  /**
   * With `"anything"`, the API may keep a text, a free-form value or a collection in another form than it was sent.
   * State keeps what was configured, and only a later change to the API's form is drift. Default: the provider's.
   */
  readonly rewrites?: Rewrites;
  /**
   * Creates, updates and deletes with the same key run one at a time, across types and provider aliases. `values` is
   * the plan, or for a delete the state. An update holds the keys of both. Give null for no lock.
   */
  readonly lock?: (context: { readonly values: Plan<S> }) => string | null | undefined;

  /** Default time limits, which users override in a `timeouts` block. When one runs out, `signal` aborts. */
  readonly timeouts?: { readonly [Operation in "create" | "read" | "update" | "delete"]?: Duration } & {
    /** With `"attribute"`, users write `timeouts = { … }` instead of the block. */
    readonly syntax?: "block" | "attribute";
  };
}
