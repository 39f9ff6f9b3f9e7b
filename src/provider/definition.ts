import { NAME } from "../schema/define/names.ts";
import { DefinitionError, type Omits, type Rewrites } from "../schema/define/spec.ts";
import type { Address } from "./address.ts";
import { Block, type Handler, handlerProblems } from "./block.ts";
import { providerDefaultProblems } from "./options/provider-defaults.ts";

/** The kinds of thing that a provider offers, as messages name them. */
export const KINDS = {
  resource: "resource",
  dataSource: "data source",
  ephemeral: "ephemeral resource",
  function: "function",
  action: "action",
  stateStore: "state store",
} as const;

export type Kind = keyof typeof KINDS;

/**
 * A resource, data source, function or the like, ready for `provider.module([...])`.
 *
 * @example
 * const all: Definition[] = [server, network];
 */
export interface Definition<K extends Kind = Kind, Types = unknown> {
  readonly kind: K;
  /** As users write it: `acme_server`. */
  readonly name: string;
  readonly "~types"?: Types;
}

/** What one `defineProvider` call set up. */
export interface ProviderDefinition {
  readonly address: Address;
  /** What the name of each type starts with. */
  readonly typePrefix: string;
  /** As the author wrote them. */
  readonly options: object;
  readonly block: Block;
  readonly meta: Block | undefined;
  readonly configure: Handler | undefined;
  readonly close: Handler | undefined;
  readonly mapError: ((error: unknown) => unknown) | undefined;
  readonly omits: Omits | undefined;
  readonly rewrites: Rewrites | undefined;
}

/** A definition as the lifecycle sees it. */
export interface Defined<K extends Kind, Required extends string = never, Optional extends string = never>
  extends Definition<K> {
  readonly provider: ProviderDefinition;
  readonly block: Block;
  readonly handlers: Readonly<Record<Required, Handler> & Partial<Record<Optional, Handler>>>;
}

/** An author's options, with the handlers' own types set aside. */
export interface LooseOptions {
  readonly name: string;
  readonly description?: string;
  readonly deprecated?: string;
  readonly schema?: object;
  readonly validate?: Handler;
  readonly omits?: Omits;
}

interface Blueprint<K extends Kind, Required extends string, Optional extends string> {
  readonly kind: K;
  readonly required: readonly Required[];
  readonly optional?: readonly Optional[];
  readonly schema?: object;
  readonly derive?: () => object;
  readonly problems?: ConstructorParameters<typeof Block>[0]["problems"];
}

const USAGE = {
  resource: "resource",
  dataSource: "data",
  ephemeral: "ephemeral",
  function: "function",
  action: "action",
  stateStore: "input",
} as const;

export function rewritesProblem(given: unknown): string | false {
  return given !== undefined && given !== "anything" && '`rewrites` is "anything", or is left out.';
}

/** What all kinds of definition have in common. */
export function define<K extends Kind, Required extends string, Optional extends string = never>(
  provider: ProviderDefinition,
  options: LooseOptions,
  { kind, required, optional, schema = options.schema ?? {}, derive, problems }: Blueprint<K, Required, Optional>,
): Defined<K, Required, Optional> {
  const name = [kind === "function" ? "" : provider.typePrefix, options.name].filter(Boolean).join("_");
  if (typeof options.name !== "string" || !NAME.test(`_${options.name}`) || !/^[a-z]/.test(name)) {
    const problem = "a name takes lower-case letters, digits and underscores, and the whole type starts with a letter.";
    throw new DefinitionError(`The ${KINDS[kind]} ${JSON.stringify(options.name)}`, [problem]);
  }
  const block = new Block({
    ...options,
    subject: `The ${KINDS[kind]} ${name}`,
    usage: USAGE[kind],
    omits: options.omits ?? (kind === "resource" || kind === "dataSource" ? provider.omits : undefined),
    schema,
    derive,
    problems: (root) => [
      ...handlerProblems(options, required, optional),
      ...(root.holds.providerDefault ? providerDefaultProblems(provider.block.root, root) : []),
      ...(problems?.(root) ?? []),
    ],
  });
  return { kind, name, provider, block, handlers: options as unknown as Defined<K, Required, Optional>["handlers"] };
}
