/** `restResource`: makes a resource's handlers from its routes. `run.ts` says how they work. */
import type { Handler } from "../../provider/block.ts";
import type { Provider } from "../../provider/define-provider.ts";
import type { Definition } from "../../provider/definition.ts";
import { MORE_PROBLEMS } from "../../provider/options/internals.ts";
import type { LooseResource, ResourceDefinition } from "../../provider/resource.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { fieldOf } from "../../schema/define/builder.ts";
import type { Config, Schema } from "../../schema/define/infer.ts";
import { Blueprint, type LooseRoutes, neededKeysOf, routed } from "./blueprint.ts";
import { restProblems } from "./mistakes.ts";
import { create } from "./operations/create.ts";
import { destroy, warnThatItStays } from "./operations/delete.ts";
import { read, readAll } from "./operations/read.ts";
import { update } from "./operations/update.ts";
import type { ClientOption, ListStep, ReadStep, RestResourceOptions } from "./options.ts";
import { attributesIn } from "./route.ts";
import { Run, type RunContext } from "./run.ts";

type LooseOptions = LooseRoutes &
  Omit<LooseResource, "import" | "update" | "readAll"> & {
    readonly import?: LooseResource["import"] | false;
    readonly planDestroy?: Handler;
  };

/**
 * A resource from a schema and its routes. It refuses to take over an object that exists, checkpoints each step, waits
 * for what the API does later, and believes only what a read shows.
 *
 * @example
 * const server = restResource(acme, {
 *   name: "server",
 *   schema: { id: t.string().computed().stable(), name: t.string() },
 *   create: "POST /servers",
 *   read: "GET /servers/{id}",
 *   update: "PATCH /servers/{id}",
 *   delete: "DELETE /servers/{id}",
 * });
 */
export function restResource<
  Client,
  Settings extends Schema,
  Meta extends Schema,
  S extends Schema,
  const Routes extends string = never,
  const Identity extends keyof S = never,
  Query extends Schema = Record<never, never>,
>(
  provider: Provider<Client, Settings, Meta>,
  options: RestResourceOptions<S, NoInfer<Client>, Config<Meta>, Identity, Query, Routes> &
    NoInfer<ClientOption<Client>>,
): Definition<"resource", { provider: Settings; client: Client; schema: S; identity: Identity; query: Query }>;
export function restResource(provider: { readonly resource: unknown }, given: object): Definition<"resource"> {
  const options = given as LooseOptions;
  // A large provider defines hundreds of these at each launch, and uses few.
  let blueprint: Blueprint | undefined;
  const handler =
    (operation: (run: Run) => unknown): Handler =>
    (context) => {
      blueprint ??= new Blueprint(options);
      return operation(new Run(blueprint, context as RunContext));
    };

  const { at, gone, existing, singleton, lag, client, ...common } = options;
  const defineResource = provider.resource as (options: object) => ResourceDefinition;
  const resource = defineResource({
    ...common,
    ...listing(options),
    create: handler(create),
    read: handler(read),
    update: options.update === undefined ? undefined : handler(update),
    delete: handler(destroy),
    planDestroy: options.delete === undefined ? warningFirst(options.planDestroy) : options.planDestroy,
    import: options.import === false ? undefined : (options.import ?? importKeys(options)),
    [MORE_PROBLEMS]: (root: Attribute) => restProblems(options, Object.keys(options.schema ?? {}), root),
  });
  // An item of a list lacks what only state knows, such as its parent. A read by route puts that in.
  return { ...resource, readsListedItems: typeof options.read !== "function" } as ResourceDefinition;
}

/** `readAll` as a handler, with the parents that its route names. */
function listing({ readAll: given, readAllWithin, client }: LooseOptions): object {
  if (given === undefined || typeof given === "function") return {};
  const step = routed<ListStep>(given);
  const parents = attributesIn(step.route);
  return {
    readAll: (context: Parameters<typeof readAll>[1]) => readAll(step, context, client),
    readAllWithin: readAllWithin ?? (parents.length > 0 ? parents : undefined),
  };
}

function warningFirst(own: Handler | undefined): Handler {
  return (context) => {
    warnThatItStays(context as RunContext);
    return own?.(context);
  };
}

const IMPORTABLE = ["string", "enum", "int", "bigint", "number", "decimal"];

/** An import's id is what `read` needs. A secret must not be typed on a command line, so one of those rules it out. */
function importKeys(options: LooseOptions): LooseResource["import"] {
  if (typeof options.read === "function") return undefined;
  const step = routed<ReadStep>(options.read);
  const keys = neededKeysOf(step.route, step, options.schema);
  // Any id will do for an object of which there is only one.
  if (keys.length === 0) return () => ({});
  const fits = (key: string): boolean => {
    const builder: unknown = Reflect.get(options.schema ?? {}, key);
    const isSecret = fieldOf(builder, "sensitive") || fieldOf(builder, "writeOnly");
    return IMPORTABLE.includes(fieldOf(builder, "kind") ?? "") && !isSecret && !fieldOf(builder, "stable")?.usually;
  };
  return keys.every(fits) ? keys : undefined;
}
