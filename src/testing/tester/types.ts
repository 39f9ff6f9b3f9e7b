/// <reference lib="esnext.disposable" preserve="true" />

import type { Definition } from "../../provider/definition.ts";
import type {
  AnyBuilder,
  Data,
  Infer,
  Schema,
  UnconvertedBuilder,
  UnconvertedSchema,
  ValueOf,
  View,
} from "../../schema/define/infer.ts";

/** A configuration as a user would write it. */
export type Input<S> = Viewed<S, "input">;
/** A configuration that may be incomplete, or hold `UNKNOWN`. */
type Draft<S> = Viewed<S, "patch">;
export type StateOf<S> = Viewed<S, "state">;
type Planned<S> = Viewed<S, "planning">;

/** The tester stands where users do, so it takes and gives Terraform's form of each value. */
type Viewed<S, V extends View> = S extends Schema ? ValueOf<{ object: UnconvertedSchema<S> }, V> : never;

/** What a definition's types hold under `K`. */
export type Part<Types, K extends string> = Types extends { readonly [Key in K]: infer T } ? T : never;

/** An error or warning from the provider. */
export interface Finding {
  readonly severity: "error" | "warning";
  readonly summary: string;
  readonly detail: string;
  /** In the schema's keys, `disks[0].gb`; empty if it is about the whole. */
  readonly path: string;
}

/**
 * How the provider behind a definition is set up.
 *
 * @example
 * tester(server, { provider: { endpoint: api.url, token: "test" } });
 * tester(server, { client: new FakeClient() });
 */
export interface TesterOptions<Types = unknown> {
  /** The provider block. Environment variables and defaults fill in the rest, and `configure` makes the client. */
  readonly provider?: Input<Part<Types, "provider">>;
  /** A stand-in for the client. `configure` is then not called. */
  readonly client?: Partial<Part<Types, "client">>;
  /** The module's `provider_meta` block. */
  readonly meta?: Readonly<Record<string, unknown>>;
}

interface Common<S> extends AsyncDisposable {
  /** Every error and warning about a configuration. Other calls throw on an error. */
  validate(config: Draft<S>): Promise<Finding[]>;
  /** The warnings of the last call. */
  readonly warnings: readonly Finding[];
  /** Runs the provider's `close` on the client that `configure` made. `await using` calls it. It destroys nothing. */
  close(): Promise<void>;
}

export interface ResourcePlan<S> {
  readonly action: "create" | "update" | "replace" | "no-op";
  /** The planned values, with `UNKNOWN` for what only the apply will tell. */
  readonly after: Planned<S>;
  /** The attributes that force the replacement. */
  readonly replacePaths: readonly string[];
}

/** One object under test. Like Terraform, it keeps the state from call to call, and refreshes before it plans. */
export interface ResourceTester<S, Identity = never, Query = Schema> extends Common<S> {
  /** Null while there is no object. After a failure, it is what Terraform would have saved. */
  readonly state: StateOf<S> | null;
  /** Whether a create failed part of the way, so that the next apply replaces the object. */
  readonly tainted: boolean;
  /** Changes nothing. */
  plan(config: Draft<S>): Promise<ResourcePlan<S>>;
  /** Creates, updates or replaces the object, as the plan says. */
  apply(config: Input<S>): Promise<StateOf<S>>;
  /** Refreshes the state. Null means that the object is gone. */
  read(): Promise<StateOf<S> | null>;
  /** Imports by id or by identity, in place of the current state. */
  import(id: string | Pick<StateOf<S>, Identity & keyof StateOf<S>>): Promise<StateOf<S>>;
  destroy(): Promise<void>;
  /** Takes as the state what an older version of the schema stored. */
  upgrade(stored: { readonly version: number; readonly state: Readonly<Record<string, Data>> }): Promise<StateOf<S>>;
  /** Takes the state of another type, as a `moved` block does. */
  move(source: {
    readonly type: string;
    readonly state: Readonly<Record<string, Data>>;
    readonly version?: number;
    readonly provider?: string;
  }): Promise<StateOf<S>>;
  /** Runs a `list` block. */
  list(config?: Input<Query>, options?: { readonly limit?: number }): Promise<StateOf<S>[]>;
}

export interface DataSourceTester<S> extends Common<S> {
  read(config: Input<S>): Promise<StateOf<S>>;
}

export interface OpenEphemeral<S> {
  readonly result: StateOf<S>;
  /** When the provider last asked to be renewed. */
  readonly renewAt: Date | undefined;
  renew(): Promise<void>;
  close(): Promise<void>;
}

export interface EphemeralTester<S> extends Common<S> {
  open(config: Input<S>): Promise<OpenEphemeral<S>>;
}

export interface ActionTester<S> extends Common<S> {
  /** Gives the progress messages. */
  invoke(config: Input<S>): Promise<string[]>;
}

export interface ConfiguredStore {
  /** Null if the workspace has no state. */
  read(workspace: string): Promise<string | null>;
  write(workspace: string, state: string): Promise<void>;
  /** Gives the lock's id. */
  lock(workspace: string, operation?: string): Promise<string>;
  unlock(workspace: string, lockId: string): Promise<void>;
  list(): Promise<string[]>;
  delete(workspace: string): Promise<void>;
}

export interface StateStoreTester<S> extends Common<S> {
  configure(config: Input<S>): Promise<ConfiguredStore>;
}

export interface FunctionTester<Parameters, Variadic, Returns> {
  /** Takes the arguments by name, as the handler gets them. It calls twice, since a function must be pure. */
  call(
    args: Input<Parameters> & {
      readonly [K in keyof Variadic]?: readonly Part<Input<{ item: Variadic[K] }>, "item">[];
    },
  ): Promise<Returns extends AnyBuilder ? Infer<UnconvertedBuilder<Returns>> : never>;
}

interface Testers<T, S = Part<T, "schema">> {
  resource: ResourceTester<S, Part<T, "identity">, Part<T, "query">>;
  dataSource: DataSourceTester<S>;
  ephemeral: EphemeralTester<S>;
  action: ActionTester<S>;
  stateStore: StateStoreTester<S>;
  function: FunctionTester<Part<T, "parameters">, Part<T, "variadic">, Part<T, "returns">>;
}

/**
 * What `tester` gives for a definition.
 *
 * @example
 * let web: Tester<typeof server>;
 * beforeEach(() => { web = tester(server, { client }); });
 */
export type Tester<D> = D extends Definition<infer K, infer Types> ? Testers<Types>[K] : never;
