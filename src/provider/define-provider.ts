import type { AnyBuilder, Config, Returned, Schema } from "../schema/define/infer.ts";
import type { Changed, MemberChanges } from "../schema/define/refine.ts";
import { DefinitionError, type Rewrites } from "../schema/define/spec.ts";
import { parseAddress } from "./address.ts";
import { Block, type Handler, handlerProblems } from "./block.ts";
import { defineDataSourceOf, type LookedUp } from "./data-source-of.ts";
import {
  type Definition,
  define,
  KINDS,
  type LooseOptions,
  type ProviderDefinition,
  rewritesProblem,
} from "./definition.ts";
import { defineFunction } from "./function.ts";
import type { AnyDefinition } from "./kinds.ts";
import { Module, type ProviderModule } from "./module.ts";
import type {
  ActionOptions,
  DataSourceOfOptions,
  DataSourceOptions,
  EphemeralOptions,
  FunctionOptions,
  ProviderOptions,
  StateStoreOptions,
} from "./options/kinds.ts";
import type { Misfit, NameUnless, OneRound } from "./options/misfit.ts";
import type { CreateReturns, ResourceMisfit, ResourceOptions } from "./options/resource.ts";
import { type Refinement, refineResource, withRefinementsApplied } from "./refine.ts";
import { defineResource } from "./resource.ts";
import { trackHandlers } from "./running-handler.ts";

type None = Record<never, never>;

/**
 * Defines the things that a provider offers. Their handlers receive its `Client`.
 *
 * @example
 * const server = acme.resource({ name: "server", schema, create, read, delete: remove });
 * export default acme.module([server]);
 */
export interface Provider<Client, Settings extends Schema = None, Meta extends Schema = None> {
  /** Something that Terraform creates, changes and destroys. */
  resource<S extends Schema, const Identity extends keyof S = never, Query extends Schema = None>(
    this: OneRound,
    options: ResourceOptions<S, Client, Config<Meta>, Identity, Query>,
  ): Definition<"resource", { provider: Settings; client: Client; schema: S; identity: Identity; query: Query }>;
  /** Only for the sake of a short error, where a result does not fit the schema. */
  resource<
    S extends Schema,
    Created = never,
    Read = never,
    Updated = never,
    const Identity extends keyof S = never,
    Query extends Schema = None,
  >(
    this: OneRound,
    options: ResourceOptions<
      S,
      Client,
      Config<Meta>,
      Identity,
      Query,
      NameUnless<NoInfer<ResourceMisfit<S, Created, Read, Updated>>>,
      Created,
      Read,
      Updated
    >,
  ): Definition<"resource", { provider: Settings; client: Client; schema: S; identity: Identity; query: Query }>;
  /**
   * A resource with some attributes, handlers or options changed. Listed in a module, it takes the original's place.
   * `create`, `read`, `update` and `delete` are given the handler that they replace as a second argument.
   */
  refine<S, Identity, Query extends Schema, Changes extends MemberChanges = None>(
    resource: Definition<"resource", { schema: S; identity: Identity; query: Query }>,
    changes: Refinement<
      NoInfer<S>,
      Changes,
      Changed<S, Changes>,
      Client,
      Config<Meta>,
      NoInfer<Identity>,
      NoInfer<Query>
    >,
  ): Definition<
    "resource",
    { provider: Settings; client: Client; schema: Changed<S, Changes>; identity: Identity; query: Query }
  >;
  /** Something that Terraform looks up. */
  dataSource<S extends Schema>(
    this: OneRound,
    options: DataSourceOptions<S, Client, Config<Meta>>,
  ): Definition<"dataSource", { provider: Settings; client: Client; schema: S }>;
  /** Only for the sake of a short error, where a result does not fit the schema. */
  dataSource<S extends Schema, Read = never>(
    this: OneRound,
    options: DataSourceOptions<
      S,
      Client,
      Config<Meta>,
      NameUnless<NoInfer<[Misfit<"read", Read, CreateReturns<S>>]>>,
      Read
    >,
  ): Definition<"dataSource", { provider: Settings; client: Client; schema: S }>;
  /**
   * A data source with a resource's name, attributes and `read`. Users give those in `by`, and the rest are computed.
   * Write-only and unreadable attributes are left out.
   */
  dataSourceOf<S, const By extends keyof S & string>(
    resource: Definition<"resource", { schema: S }>,
    options: DataSourceOfOptions<By>,
  ): Definition<"dataSource", { provider: Settings; client: Client; schema: LookedUp<S, By> }>;
  /** A value that lives for one run and is never stored, such as a token. */
  ephemeral<S extends Schema>(
    this: OneRound,
    options: EphemeralOptions<S, Client>,
  ): Definition<"ephemeral", { provider: Settings; client: Client; schema: S }>;
  /** Only for the sake of a short error, where a result does not fit the schema. */
  ephemeral<S extends Schema, Opened = never>(
    this: OneRound,
    options: EphemeralOptions<S, Client, NameUnless<NoInfer<[Misfit<"open", Opened, CreateReturns<S>>]>>, Opened>,
  ): Definition<"ephemeral", { provider: Settings; client: Client; schema: S }>;
  /** A pure function for expressions. It has no client. */
  function<
    Returns extends AnyBuilder,
    Parameters extends Schema = None,
    Variadic extends Schema = None,
    const Literal extends Returned<Returns> = never,
  >(
    options: FunctionOptions<Parameters, Variadic, Returns, Literal>,
  ): Definition<"function", { parameters: Parameters; variadic: Variadic; returns: Returns }>;
  /** Something that Terraform does on request and keeps no state of. */
  action<S extends Schema>(
    options: ActionOptions<S, Client>,
  ): Definition<"action", { provider: Settings; client: Client; schema: S }>;
  /** A place for Terraform to keep its state. Protocol 6 only. */
  stateStore<S extends Schema>(
    options: StateStoreOptions<S, Client>,
  ): Definition<"stateStore", { provider: Settings; client: Client; schema: S }>;
  /** Gathers definitions into the default export of an entry file. */
  module(definitions: readonly Definition[]): ProviderModule;
}

/**
 * Starts a provider: its address, its configuration, and the client that its handlers use.
 *
 * @example
 * export const acme = defineProvider({
 *   address: "registry.terraform.io/acme/acme",
 *   schema: { token: t.string().sensitive().env("ACME_TOKEN") },
 *   configure: ({ config }) => new AcmeClient(config.token),
 * });
 */
export function defineProvider<Settings extends Schema = None, Client = undefined, Meta extends Schema = None>(
  options: ProviderOptions<Settings, Client, Meta>,
): Provider<Client, Settings, Meta> {
  const provider = providerDefinition(options as LooseProvider);
  const methods = {
    resource: defineResource.bind(undefined, provider),
    refine: refineResource.bind(undefined, provider),
    dataSourceOf: defineDataSourceOf.bind(undefined, provider),
    function: defineFunction.bind(undefined, provider),
    dataSource: (given: LooseOptions) => define(provider, given, { kind: "dataSource", required: ["read"] }),
    ephemeral: (given: LooseOptions) =>
      define(provider, given, { kind: "ephemeral", required: ["open"], optional: ["renew", "close"] }),
    action: (given: LooseOptions) =>
      define(provider, given, { kind: "action", required: ["invoke"], optional: ["plan"] }),
    stateStore: (given: LooseOptions) =>
      define(provider, given, {
        kind: "stateStore",
        required: ["read", "write", "list", "delete"],
        optional: ["lock", "unlock"],
        problems: () => ["lock" in given !== "unlock" in given && "give both `lock` and `unlock`, or neither."],
      }),
    module(definitions: readonly AnyDefinition[]): Module {
      checkMembers(provider, definitions);
      return new Module([{ provider, definitions: withRefinementsApplied(definitions), origin: new Error() }]);
    },
  };
  return methods as unknown as Provider<Client, Settings, Meta>;
}

interface LooseProvider extends Omit<LooseOptions, "name"> {
  readonly address: string;
  readonly typePrefix?: string;
  readonly rewrites?: Rewrites;
  readonly meta?: object;
  readonly configure?: Handler;
  readonly close?: Handler;
  readonly mapError?: (error: unknown) => unknown;
}

function providerDefinition(options: LooseProvider): ProviderDefinition {
  const address = parseAddress(options.address);
  if (options.mapError) trackHandlers();
  const subject = `The provider ${address.name}`;
  const problems = (): (string | false)[] => [
    ...handlerProblems(options, [], ["configure", "close", "mapError"]),
    rewritesProblem(options.rewrites),
    typePrefixProblem(options.typePrefix),
  ];
  return {
    address,
    typePrefix: options.typePrefix ?? address.name,
    options,
    block: new Block({ ...options, schema: options.schema ?? {}, subject, usage: "provider", problems }),
    meta: options.meta && new Block({ subject: `${subject}'s meta`, usage: "input", schema: options.meta }),
    configure: options.configure,
    close: options.close,
    mapError: options.mapError,
    omits: options.omits,
    rewrites: options.rewrites,
  };
}

/** Terraform finds a type's provider by what comes before the first underscore, so a prefix has none. */
function typePrefixProblem(prefix: string | undefined): string | false {
  if (prefix === undefined || /^[a-z][a-z\d]*$/.test(prefix)) return false;
  return '`typePrefix` takes lower-case letters and digits, and starts with a letter, as in "acme".';
}

function checkMembers(provider: ProviderDefinition, definitions: readonly AnyDefinition[]): void {
  const problems = Array.isArray(definitions)
    ? definitions.flatMap((definition: AnyDefinition | undefined, index) => {
        if (!definition?.provider)
          return `item ${index} is not a resource, data source or other definition. If it is undefined, look for a circular import.`;
        if (definition.provider === provider) return [];
        return `the ${KINDS[definition.kind]} ${definition.name} comes from another defineProvider call. Give it a module of its own and join the two with mux().`;
      })
    : ["module() takes an array of definitions."];
  if (problems.length > 0) throw new DefinitionError(`A module of ${provider.address.name}`, problems);
}
