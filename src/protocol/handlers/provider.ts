import { configureProvider, validateProvider } from "../../lifecycle/operations/configure.ts";
import type { Router } from "../../mux/router.ts";
import type { Definition } from "../../provider/definition.ts";
import type { ServerCapabilities } from "../generated/tfplugin6.ts";
import { encodeFunction, encodeIdentitySchema, encodeResourceSchema, encodeSchema } from "../wire-schema.ts";
import { decode } from "../wire-values.ts";
import type { Handlers } from "./handler.ts";

const serverCapabilities: ServerCapabilities = {
  planDestroy: true,
  getProviderSchemaOptional: true,
  moveResourceState: true,
  generateResourceConfig: true,
};

function byName<D extends Definition, T>(
  definitions: readonly D[],
  describe: (definition: D) => T | undefined,
): Map<string, T> {
  const entries = definitions.map((definition) => [definition.name, describe(definition)] as const);
  return new Map(entries.filter((entry): entry is [string, T] => entry[1] !== undefined));
}

const typeNames = (definitions: readonly Definition[]): { typeName: string }[] =>
  definitions.map(({ name }) => ({ typeName: name }));

const functions = (router: Router): Map<string, ReturnType<typeof encodeFunction>> =>
  byName(router.all("function"), encodeFunction);

/** The calls that concern the provider as a whole. Configuration goes to every module. */
export const providerHandlers = {
  getMetadata: ({ router }) => ({
    serverCapabilities,
    resources: typeNames(router.all("resource")),
    dataSources: typeNames(router.all("dataSource")),
    ephemeralResources: typeNames(router.all("ephemeral")),
    listResources: typeNames(router.all("resource").filter(({ list }) => list)),
    actions: typeNames(router.all("action")),
    stateStores: typeNames(router.all("stateStore")),
    functions: router.all("function").map(({ name }) => ({ name })),
  }),

  getProviderSchema: ({ router, protocol }) => ({
    serverCapabilities,
    provider: encodeSchema(router.providers[0].block, protocol),
    providerMeta: router.meta && encodeSchema(router.meta, protocol),
    resourceSchemas: byName(router.all("resource"), (resource) => encodeResourceSchema(resource, protocol)),
    dataSourceSchemas: byName(router.all("dataSource"), ({ block }) => encodeSchema(block, protocol)),
    ephemeralResourceSchemas: byName(router.all("ephemeral"), ({ block }) => encodeSchema(block, protocol)),
    listResourceSchemas: byName(router.all("resource"), ({ list }) => list && encodeSchema(list.block, protocol)),
    actionSchemas: byName(router.all("action"), ({ block }) => ({ schema: encodeSchema(block, protocol) })),
    stateStoreSchemas: byName(router.all("stateStore"), ({ block }) => encodeSchema(block, protocol)),
    functions: functions(router),
  }),

  getResourceIdentitySchemas: ({ router }) => ({
    identitySchemas: byName(router.all("resource"), (resource) => resource.identity && encodeIdentitySchema(resource)),
  }),

  getFunctions: ({ router }) => ({ functions: functions(router) }),

  async validateProviderConfig({ call, router, request }) {
    const config = decode(router.providers[0].block.root.type, request.config);
    for (const provider of router.providers) await validateProvider(call, provider, config);
  },

  async configureProvider({ call, router, request }) {
    const config = decode(router.providers[0].block.root.type, request.config);
    for (const provider of router.providers) {
      if (!call.failed) await configureProvider(call, provider, config, request.terraformVersion);
    }
  },
} satisfies Partial<Handlers>;
