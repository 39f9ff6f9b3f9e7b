import type { AnyBuilder, Config, DraftConfig, Infer, Returned, Schema } from "../../schema/define/infer.ts";
import type { Omits, Rewrites } from "../../schema/define/spec.ts";
import type { ProviderError } from "../errors.ts";
import type { Awaitable, BlockOptions, Configured, Context, Deferrable, PrivateData } from "./context.ts";
import type { CreateReturns } from "./resource.ts";

export interface ProviderOptions<S extends Schema, Client, Meta extends Schema> {
  /** Where users install it from: `"registry.terraform.io/<namespace>/<name>"`. */
  readonly address: string;
  /** What the name of each type starts with. Default: the name in `address`. */
  readonly typePrefix?: string;
  /** Markdown for the first page of the generated docs. */
  readonly description?: string;
  /** The `provider` block. */
  readonly schema?: S;
  /** The `provider_meta` block that modules may declare. */
  readonly meta?: Meta;
  readonly validate?: (context: Context & { readonly config: DraftConfig<S> }) => Awaitable<void>;
  /** Makes the client that handlers receive. It runs once all is known that is not `.mayBeUnknown()`. */
  readonly configure?: (
    context: Context & { readonly config: Config<S>; readonly terraformVersion: string },
  ) => Awaitable<Client>;
  /** Ends what `configure` began, such as a login, when Terraform is done with the client. It has 5 seconds. */
  readonly close?: (context: Configured<NoInfer<Client>>) => unknown;
  /**
   * Turns what the API's client throws into a `ProviderError`, for every handler, `retry` and `waitFor`. Return nothing
   * to leave an error as it is.
   */
  readonly mapError?: (error: unknown) => ProviderError | undefined | void;
  /** What the API leaves out of its replies, for every resource and data source. */
  readonly omits?: Omits;
  /** Whether the API may keep a value in another form than it was sent, for every resource. */
  readonly rewrites?: Rewrites;
}

export interface DataSourceOptions<S extends Schema, Client, Meta, Name = string, Read = CreateReturns<S>>
  extends BlockOptions<S, Name> {
  /** The result is laid over the configuration, so it needs only the computed values. */
  readonly read: (
    context: Configured<Client> & Deferrable & { readonly config: Config<S>; readonly meta: Meta | null },
  ) => Read;
}

interface Lease<Client> extends Configured<Client> {
  /** Passed from `open` to `renew` and `close`, and never stored. */
  readonly privateData: PrivateData;
}

interface Renewable {
  /** Asks for `renew` to be called at this time, if the value is still in use. */
  renewAt(time: Date): void;
}

export interface EphemeralOptions<S extends Schema, Client, Name = string, Opened = CreateReturns<S>>
  extends BlockOptions<S, Name> {
  /** The result is laid over the configuration, so it needs only the computed values. */
  readonly open: (context: Lease<Client> & Renewable & Deferrable & { readonly config: Config<S> }) => Opened;
  readonly renew?: (context: Lease<Client> & Renewable) => unknown;
  readonly close?: (context: Lease<Client>) => unknown;
}

/** A function's arguments by name. The variadic ones come as an array. */
export type Arguments<Parameters extends Schema, Variadic extends Schema> = {
  [K in keyof Parameters | keyof Variadic]: K extends keyof Parameters
    ? Infer<Parameters[K]>
    : Infer<Variadic[K & keyof Variadic]>[];
} & {};

/** `Literal` is inferred as a constant. Otherwise the compiler would widen the `"a"` of `async () => "a"` to `string`. */
export interface FunctionOptions<
  Parameters extends Schema,
  Variadic extends Schema,
  Returns extends AnyBuilder,
  Literal,
> {
  /** Called as `provider::acme::<name>`. */
  readonly name: string;
  /** One line. Default: the first line of `description`. */
  readonly summary?: string;
  readonly description?: string;
  readonly deprecated?: string;
  /** In the order of the arguments. `.nullable()` lets one be null. */
  readonly parameters?: Parameters;
  /** One name, for any number of further arguments. */
  readonly variadic?: Variadic;
  readonly returns: Returns;
  /** Must give the same result for the same arguments. */
  readonly call: (
    context: Context & { readonly args: Arguments<Parameters, Variadic> },
  ) => Awaitable<Returned<Returns>> | Promise<Literal>;
}

export interface ActionOptions<S extends Schema, Client> extends BlockOptions<S> {
  /** Checks at plan time, with the client. It is skipped while the provider's configuration is unknown. */
  readonly plan?: (context: Configured<Client> & { readonly config: DraftConfig<S> }) => Awaitable<void>;
  readonly invoke: (
    context: Configured<Client> & {
      readonly config: Config<S>;
      /** Shows the user a line while the action runs. */
      progress(message: string): void;
    },
  ) => unknown;
}

type Store<S extends Schema, Client, More = unknown> = Configured<Client> & { readonly config: Config<S> } & More;
type Workspace = { readonly workspace: string };

export interface StateStoreOptions<S extends Schema, Client> extends BlockOptions<S> {
  /** The workspace's whole state, or null if it has none yet. */
  readonly read: (context: Store<S, Client, Workspace>) => Awaitable<Uint8Array | string | null>;
  /** Called only with a whole state. */
  readonly write: (context: Store<S, Client, Workspace & { readonly state: Uint8Array }>) => unknown;
  /** Returns the lock's id, or throws if another run holds the lock. Without it, state is not locked. */
  readonly lock?: (context: Store<S, Client, Workspace & { readonly operation: string }>) => Awaitable<string>;
  readonly unlock?: (context: Store<S, Client, Workspace & { readonly lockId: string }>) => unknown;
  /** The workspaces that have a state. */
  readonly list: (context: Store<S, Client>) => Awaitable<readonly string[]>;
  readonly delete: (context: Store<S, Client, Workspace>) => unknown;
}

export interface DataSourceOfOptions<By> {
  /** The attributes that users give, which must be all that the resource's `read` needs. */
  readonly by: readonly By[];
  /** Default: the resource's. */
  readonly name?: string;
  readonly description?: string;
}
