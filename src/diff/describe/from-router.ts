import { signatureOf } from "../../lifecycle/operations/function.ts";
import type { Router } from "../../mux/router.ts";
import {
  encodeFunction,
  encodeIdentitySchema,
  encodeResourceSchema,
  encodeSchema,
} from "../../protocol/wire-schema.ts";
import type { Block } from "../../provider/block.ts";
import type { FunctionDefinition } from "../../provider/kinds.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { byName, type Description, type Entry, type Section, type Shape, stated } from "./description.ts";
import { environmentValues, factsOf } from "./facts.ts";
import { describeWire } from "./from-wire.ts";

interface Named {
  readonly name: string;
  readonly block: Block;
}

const listsOf = (router: Router): Named[] =>
  router.all("resource").flatMap(({ name, list }) => (list ? { name, block: list.block } : []));

/** Starting from what Terraform is told keeps a module and its executable from ever differing. */
function describeAsServed(router: Router): Description {
  const each = <D extends Named, T>(all: readonly D[], encode: (one: D) => T): Map<string, T> =>
    new Map(all.map((one) => [one.name, encode(one)]));
  const schema = ({ block }: Pick<Named, "block">): ReturnType<typeof encodeSchema> => encodeSchema(block, 6);
  const identified = router.all("resource").filter(({ identity }) => identity);
  return describeWire({
    provider: schema(router.providers[0]),
    providerMeta: router.meta && schema({ block: router.meta }),
    resourceSchemas: each(router.all("resource"), (resource) => encodeResourceSchema(resource, 6)),
    dataSourceSchemas: each(router.all("dataSource"), schema),
    ephemeralResourceSchemas: each(router.all("ephemeral"), schema),
    listResourceSchemas: each(listsOf(router), schema),
    actionSchemas: each(router.all("action"), (action) => ({ schema: schema(action) })),
    stateStoreSchemas: each(router.all("stateStore"), schema),
    functions: each(router.all("function"), encodeFunction),
    identitySchemas: each(identified, encodeIdentitySchema),
  });
}

/** The complete description of a provider's loaded modules. It holds no secret and no value from the environment. */
export function describeProvider(router: Router): Description {
  const served = describeAsServed(router);
  const environment = environmentValues();

  function withFacts(shape: Shape, attribute: Attribute | undefined): Shape {
    if (!attribute) return shape;
    return stated<Shape>({
      ...shape,
      ...factsOf(attribute, environment),
      element: shape.element && withFacts(shape.element, attribute.element),
      members: shape.members && membersWithFacts(shape, (name) => attribute.members.get(name)),
    });
  }
  const membersWithFacts = (shape: Shape, find: (name: string) => Attribute | undefined): Record<string, Shape> =>
    byName(Object.entries(shape.members ?? {}).map(([name, member]) => [name, withFacts(member, find(name))]));

  const ofBlock = (entry: Entry, { block }: Named): Entry => ({
    ...entry,
    schema: withFacts(entry.schema, block.root),
  });

  function ofResource(entry: Entry, resource: ResourceDefinition): Entry {
    const movesFrom = Object.keys(resource.moveFrom).sort();
    return stated<Entry>({
      ...ofBlock(entry, resource),
      noUpdate: !resource.handlers.update,
      import: typeof resource.import === "function" || resource.import?.join("/"),
      movesFrom: movesFrom.length > 0 && movesFrom,
    });
  }

  function ofFunction(entry: Entry, definition: FunctionDefinition): Entry {
    const { parameters, variadic } = signatureOf(definition);
    return stated<Entry>({
      ...entry,
      schema: { ...entry.schema, members: membersWithFacts(entry.schema, (index) => parameters[Number(index)]?.[1]) },
      variadic: entry.variadic && withFacts(entry.variadic, variadic?.[1]),
    });
  }

  function section<D extends Named>(name: Section, all: readonly D[], complete: (entry: Entry, one: D) => Entry) {
    const entries = new Map(Object.entries(served.sections[name] ?? {}));
    const completed = all.flatMap((one) => {
      const entry = entries.get(one.name);
      return entry ? [[one.name, complete(entry, one)] as const] : [];
    });
    return [name, byName(completed)] as const;
  }

  const sections = Object.fromEntries([
    section("provider", [{ name: "", block: router.providers[0].block }], ofBlock),
    section("providerMeta", router.meta ? [{ name: "", block: router.meta }] : [], ofBlock),
    section("resource", router.all("resource"), ofResource),
    section("dataSource", router.all("dataSource"), ofBlock),
    section("ephemeral", router.all("ephemeral"), ofBlock),
    section("list", listsOf(router), ofBlock),
    section("action", router.all("action"), ofBlock),
    section("function", router.all("function"), ofFunction),
    section("stateStore", router.all("stateStore"), ofBlock),
  ]);
  return { ...served, complete: true, address: router.address.source, sections };
}
