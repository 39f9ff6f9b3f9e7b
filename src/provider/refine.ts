/** A resource that is another with a few changes, and takes its place in a module. */
import type { Schema, State } from "../schema/define/infer.ts";
import { changeMembers } from "../schema/define/refine.ts";
import { DefinitionError } from "../schema/define/spec.ts";
import type { Handler } from "./block.ts";
import { defineDataSourceOf } from "./data-source-of.ts";
import type { ProviderDefinition } from "./definition.ts";
import type { AnyDefinition } from "./kinds.ts";
import { type Internals, LISTED } from "./options/internals.ts";
import type { ResourceOptions } from "./options/resource.ts";
import { defineResource, type LooseResource, type ResourceDefinition } from "./resource.ts";

const INHERITED = ["create", "read", "update", "delete"] as const;

type Inherited = (typeof INHERITED)[number];

/** A handler that is also given the one that it replaces. */
type Around<Own, Gives> = Own extends (context: infer Context) => infer Result
  ? (context: Context, inherited: (context: Context) => Promise<Gives>) => Result
  : never;

type Others<Options> = { readonly [K in Exclude<keyof Options, Inherited | "schema">]?: Options[K] | undefined };

type OptionsOf<S extends Schema, Client, Meta, Identity, Query extends Schema> = ResourceOptions<
  S,
  Client,
  Meta,
  Identity & keyof S,
  Query
>;

/** `S` is the original's schema, and `R` the one that results. */
export interface Refinement<S, Changes, R extends Schema, Client, Meta, Identity, Query extends Schema>
  extends Others<OptionsOf<R, Client, Meta, Identity, Query>> {
  readonly schema?: (attributes: S) => Changes;
  readonly create?: Around<OptionsOf<R, Client, Meta, Identity, Query>["create"], State<R>>;
  readonly read?: Around<OptionsOf<R, Client, Meta, Identity, Query>["read"], State<R> | null>;
  readonly update?: Around<OptionsOf<R, Client, Meta, Identity, Query>["update"], State<R>> | undefined;
  readonly delete?: Around<OptionsOf<R, Client, Meta, Identity, Query>["delete"], unknown>;
}

export function refineResource(
  provider: ProviderDefinition,
  resource: ResourceDefinition,
  changes: Readonly<Record<string, unknown>> = {},
): ResourceDefinition {
  if (resource?.kind !== "resource" || resource.provider !== provider) {
    throw new DefinitionError("refine()", ["give it a resource of the same provider."]);
  }
  const subject = `The refinement of ${resource.name}`;
  const around = INHERITED.flatMap((name): [Inherited, Handler][] => {
    const own = changes[name];
    const inherited = async (context: object): Promise<unknown> => {
      const listed = name === "read" ? listedItem(resource, context) : undefined;
      if (listed !== undefined) return listed;
      const handler = resource.handlers[name];
      if (handler) return handler(context);
      throw new DefinitionError(subject, [`there is no \`${name}\` to inherit.`]);
    };
    return typeof own === "function" ? [[name, (context) => own(context, inherited)]] : [];
  });
  const options = {
    ...resource.handlers,
    ...changes,
    ...Object.fromEntries(around),
    schema: changes.schema === undefined ? resource.schema : changeMembers(resource.schema, changes.schema, subject),
  };
  const inheritsReadAll = !("readAll" in changes);
  const readsListedItems = inheritsReadAll && ("read" in changes || resource.readsListedItems);
  return { ...defineResource(provider, options as unknown as LooseResource), refines: resource, readsListedItems };
}

/** What `readAll` has yielded for this very object, if `resource` has the `read` that goes with that `readAll`. */
function listedItem(resource: ResourceDefinition, context: Internals & { readonly state?: unknown }): unknown {
  const listed = context[LISTED];
  if (!listed || resource.readsListedItems) return undefined;
  return Bun.deepEquals(listed.state, context.state) ? listed.data : undefined;
}

/** Whether `candidate` is a refinement of `original`, or of one of its refinements. */
export const isRefinementOf = (candidate: AnyDefinition, original: unknown): candidate is ResourceDefinition =>
  candidate.kind === "resource" &&
  candidate.refines !== undefined &&
  (candidate.refines === original || isRefinementOf(candidate.refines, original));

/** Each refinement takes the place of its original, also in the data sources that are derived from that. */
export function withRefinementsApplied(definitions: readonly AnyDefinition[]): AnyDefinition[] {
  const refinements = definitions.filter((one) => one.kind === "resource" && one.refines);
  const refinementOf = (original: unknown): ResourceDefinition | undefined => {
    const found = refinements.find((candidate) => isRefinementOf(candidate, original));
    return found && (refinementOf(found) ?? found);
  };
  return definitions.flatMap((definition) => {
    if (definition.kind !== "dataSource") return refinementOf(definition) ? [] : definition;
    const { provider, resource, lookup } = definition;
    const refined = refinementOf(resource);
    return refined && lookup ? defineDataSourceOf(provider, refined, lookup) : definition;
  });
}
