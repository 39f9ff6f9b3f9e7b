import type { Address } from "../provider/address.ts";
import type { Block } from "../provider/block.ts";
import { KINDS, type Kind, type ProviderDefinition } from "../provider/definition.ts";
import { ProviderError } from "../provider/errors.ts";
import type { AnyDefinition, DefinitionOf } from "../provider/kinds.ts";
import { type Module, originOf, type Part } from "../provider/module.ts";
import { DefinitionError } from "../schema/define/spec.ts";
import { firstDifference } from "./same-schema.ts";

/** Finds the definition that owns each type name, among modules that have been checked to fit together. */
export class Router {
  readonly address: Address;
  /** Each `defineProvider` call behind the modules, in order. They share one configuration schema. */
  readonly providers: readonly [ProviderDefinition, ...ProviderDefinition[]];
  readonly meta: Block | undefined;
  readonly #owners = new Map<string, { definition: AnyDefinition; part: Part }>();

  constructor({ parts }: Module) {
    const [first] = parts;
    const withMeta = parts.find(({ provider }) => provider.meta);
    this.address = first.provider.address;
    this.providers = [
      first.provider,
      ...new Set(parts.map(({ provider }) => provider).filter((other) => other !== first.provider)),
    ];
    this.meta = withMeta?.provider.meta;

    const problems: string[] = [];
    const both = (a: Part, b: Part): string => `${originOf(a)} and ${originOf(b)}`;
    for (const part of parts) {
      const { address, typePrefix, block, meta } = part.provider;
      if (address.source !== this.address.source) {
        problems.push(
          `${both(first, part)} have different addresses: ${this.address.source} and ${address.source}. Use one.`,
        );
      }
      if (typePrefix !== first.provider.typePrefix) {
        problems.push(`${both(first, part)} have different values of \`typePrefix\`. Use one.`);
      }
      const config = firstDifference(first.provider.block, block);
      if (config)
        problems.push(`${both(first, part)} have configuration schemas that differ at ${config}. Share one schema.`);
      const metas = withMeta && this.meta && meta && firstDifference(this.meta, meta);
      if (metas) problems.push(`${both(withMeta, part)} have meta schemas that differ at ${metas}. Share one schema.`);

      for (const definition of part.definitions) {
        const key = `${definition.kind} ${definition.name}`;
        const owner = this.#owners.get(key)?.part;
        const where = owner && (owner === part ? `${originOf(part)} lists twice` : `${both(owner, part)} both define`);
        if (where) problems.push(`${where} the ${KINDS[definition.kind]} ${definition.name}. Rename or remove one.`);
        this.#owners.set(key, { definition, part });
      }
    }
    if (problems.length > 0) throw new DefinitionError("The modules cannot be served together", problems);
  }

  get definitions(): AnyDefinition[] {
    return Array.from(this.#owners.values(), ({ definition }) => definition);
  }

  all<K extends Kind>(kind: K): DefinitionOf<K>[] {
    return this.definitions.filter((definition): definition is DefinitionOf<K> => definition.kind === kind);
  }

  find<K extends Kind>(kind: K, name: string): DefinitionOf<K> {
    const definition = this.#owners.get(`${kind} ${name}`)?.definition;
    if (definition) return definition as DefinitionOf<K>;
    throw new ProviderError(`Unknown ${KINDS[kind]}`, {
      detail: `The provider ${this.address.source} has no ${KINDS[kind]} named ${JSON.stringify(name)}.`,
      code: "unimplemented",
    });
  }
}
