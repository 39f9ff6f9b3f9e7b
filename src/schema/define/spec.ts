import type { Check } from "./check-types.ts";
import type { Format } from "./formats.ts";

type ScalarKind = "string" | "bool" | "enum" | "json" | "number" | "int" | "bigint" | "decimal";
export type Kind = ScalarKind | "list" | "set" | "map" | "object" | "tuple" | "union" | "dynamic";

/** What a builder has recorded: one attribute as its author wrote it, wherever it is used. */
export interface Spec {
  readonly kind: Kind;
  /** Of a list, set or map. Parts stay as they were given, so that a wrong one can be reported with its path. */
  readonly element?: unknown;
  /** Of an object or union, by name; of a tuple, by position. */
  readonly members?: object;
  readonly choices?: readonly string[];
  readonly format?: Format;

  /** Terraform's name for it, in place of the one derived from its key. */
  readonly name?: string;
  readonly convert?: Conversion;

  readonly optional?: boolean;
  readonly computed?: boolean;
  readonly nullable?: boolean;
  readonly default?: { readonly value: unknown };
  /** The key of the provider block's attribute that it falls back to. */
  readonly providerDefault?: string;
  readonly stable?: Stability;
  readonly unreadable?: boolean;
  readonly resetWhenUnset?: boolean;
  readonly mayBeUnknown?: boolean;
  readonly replace?: Replace;
  readonly equivalent?: (a: unknown, b: unknown) => boolean;
  readonly key?: string;
  readonly sensitive?: boolean;
  readonly writeOnly?: boolean;
  /** The variables that it falls back to. The first that is set counts. */
  readonly env?: readonly string[];
  readonly checks?: readonly Check<unknown>[];
  readonly block?: "block" | "group";
  readonly description?: string;
  readonly deprecated?: string;
  /** Belongs to the SDK, like the `timeouts` block: handlers neither see it nor return it. */
  readonly internal?: boolean;
}

/** A copy with every field, set or not. Specs of one shape are read several times as fast. */
export const copyOf = (spec: Spec): Spec =>
  ({
    kind: spec.kind,
    element: spec.element,
    members: spec.members,
    choices: spec.choices,
    format: spec.format,
    name: spec.name,
    convert: spec.convert,
    optional: spec.optional,
    computed: spec.computed,
    nullable: spec.nullable,
    default: spec.default,
    providerDefault: spec.providerDefault,
    stable: spec.stable,
    unreadable: spec.unreadable,
    resetWhenUnset: spec.resetWhenUnset,
    mayBeUnknown: spec.mayBeUnknown,
    replace: spec.replace,
    equivalent: spec.equivalent,
    key: spec.key,
    sensitive: spec.sensitive,
    writeOnly: spec.writeOnly,
    env: spec.env,
    checks: spec.checks,
    block: spec.block,
    description: spec.description,
    deprecated: spec.deprecated,
    internal: spec.internal,
  }) satisfies Record<keyof Spec, unknown> as Spec;

export interface Conversion {
  toApi(value: unknown): unknown;
  fromApi(value: unknown): unknown;
  /** Gives the same kind of conversion for other members, if it depends on them. */
  readonly remake?: (spec: Spec) => Conversion;
}

/** How far a computed value can be relied on to outlast an update. With neither member, it always does. */
export interface Stability {
  /** The siblings whose change gives it another value. */
  readonly unless?: readonly string[];
  /** Whether an update may change it unannounced, now and then. */
  readonly usually?: boolean;
}

export interface Replace {
  readonly when: ((before: unknown, after: unknown) => boolean) | undefined;
  /** Whether the type that `when` was declared with includes null. */
  readonly takesNull: boolean;
  readonly ifUnknown: "replace" | "update";
}

/** What an API leaves out of its replies: members at their default; those at false, 0 and empty; or any that it likes. */
export type Omits = "defaults" | "zeros" | "anything";

/** What an API may make of a value that it is sent: any other form of it. */
export type Rewrites = "anything";

/** A mistake in a provider's definitions, found when its module loads. */
export class DefinitionError extends Error {
  override name = "DefinitionError";

  constructor(subject: string, problems: readonly string[]) {
    super(problems.length === 1 ? `${subject}: ${problems[0]}` : `${subject}:\n- ${problems.join("\n- ")}`);
  }
}
