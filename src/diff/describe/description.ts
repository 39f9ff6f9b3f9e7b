/**
 * A provider's schema as plain JSON. Blocks, nested attributes and object types share one form, so that schemas from
 * either protocol can be compared. What is false or absent is left out. Releases store it: add to it, and raise
 * `FORMAT` only if a reader of today would misread the result.
 */

export const FORMAT = 1;

/** What has a schema, as messages name it. */
export const SECTIONS = {
  provider: "provider block",
  providerMeta: "provider_meta block",
  resource: "resource",
  dataSource: "data source",
  ephemeral: "ephemeral resource",
  list: "list resource",
  action: "action",
  function: "function",
  stateStore: "state store",
} as const;

export type Section = keyof typeof SECTIONS;

export interface Description {
  readonly terrabunSchema: typeof FORMAT;
  /** Whether it was made from the definitions, and so has the facts that Terraform is never told. */
  readonly complete: boolean;
  readonly address?: string;
  /** What its source may have left out, so that nothing can be concluded from the absence. */
  readonly unknown?: readonly (Section | "identity")[];
  /** Each by its name. The provider's own blocks have the name "". */
  readonly sections: Readonly<Partial<Record<Section, Readonly<Record<string, Entry>>>>>;
}

/** A resource, data source, function or the like. */
export interface Entry {
  /** Its block. A function has the parameters here, by position, and its `name` on each. */
  readonly schema: Shape;
  readonly version?: number;
  readonly identity?: { readonly version: number; readonly schema: Shape };
  readonly variadic?: Shape;
  readonly result?: Shape;

  // Only in a complete description:
  readonly noUpdate?: true;
  /** The attributes that make up an import id, joined by slashes, or `true` for a function. */
  readonly import?: string | true;
  readonly movesFrom?: readonly string[];
}

export const TYPES = ["string", "number", "bool", "dynamic", "list", "set", "map", "object", "tuple"] as const;

/** Numbers as text, since they may be of any size. */
export interface Bounds {
  readonly min?: string;
  readonly max?: string;
}

/** An attribute, a block, or the elements of either. */
export interface Shape extends Facts {
  readonly type: (typeof TYPES)[number];
  readonly element?: Shape;
  /** Of an object by name, of a tuple by position. */
  readonly members?: Readonly<Record<string, Shape>>;
  readonly name?: string;
  /** Elements have none. */
  readonly presence?: "required" | "optional" | "read-only";
  readonly block?: "block" | "group";
  /** How many blocks Terraform takes. */
  readonly blocks?: Bounds;
  /** Part of an attribute's type, so it has no flags, and `optional` may stand for read-only. */
  readonly inType?: true;
  readonly computed?: true;
  readonly sensitive?: true;
  readonly writeOnly?: true;
  readonly deprecated?: true;
  /** Of a function's parameter. */
  readonly takesNull?: true;
}

/** What only a complete description knows of a shape. */
export interface Facts {
  /** Which strings or numbers it takes: `int`, `json`, `timestamp` and so on. */
  readonly format?: string;
  /** As HCL. */
  readonly choices?: readonly string[];
  readonly length?: Bounds;
  readonly size?: Bounds;
  readonly range?: Bounds;
  /** Other rules about its value, each as a sentence that changes when the rule does. */
  readonly rules?: readonly string[];
  /** The number of checks whose meaning only their code knows. */
  readonly ownChecks?: number;
  /** The rules about which of its members are set. */
  readonly relations?: readonly Relation[];
  /** Without `hcl` if the value is a secret or may have come from the environment. */
  readonly default?: { readonly hcl?: string };
  /** The first variable's name, then any `others`. It is `required` if the attribute or a variable must be set. */
  readonly env?: { readonly name: string; readonly others?: readonly string[]; readonly required?: true };
  /** The attribute of the provider block that it falls back to. It is `required` if one of the two must be set. */
  readonly providerDefault?: { readonly name: string; readonly required?: true };
  readonly replace?: "always" | "sometimes";
  readonly nullable?: true;
  readonly mayBeUnknown?: true;
}

export const RELATIONS = ["conflictsWith", "alsoRequires", "exactlyOneOf", "atLeastOneOf"] as const;

export interface Relation {
  readonly rule: (typeof RELATIONS)[number];
  /** The member that has the rule, then those that it names. A name may reach into an object: `tls.key`. */
  readonly names: readonly string[];
}

/** The part of `record` that says something: all but `false` and `undefined`. */
export function stated<T extends object>(record: { [K in keyof T]: T[K] | false }): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== false && value !== undefined)) as T;
}

/** Sorted, so that one schema always gives the same JSON. */
export function byName<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.fromEntries(Array.from(entries).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A description as the text of a file. */
export const formatDescription = (description: Description): string => `${JSON.stringify(description)}\n`;
