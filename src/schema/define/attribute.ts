/** An attribute is a spec at its place in one schema. `resolve.ts` makes them. */
import type { Path } from "../../values/path.ts";
import type { Type } from "../../values/type.ts";
import type { Kind, Omits, Spec } from "./spec.ts";

/** What a schema describes. It decides which modifiers make sense. */
export type Usage = "provider" | "resource" | "data" | "ephemeral" | "action" | "input" | "function";

/** A spec, with all that follows from where it stands. */
export interface Attribute {
  readonly spec: Spec;
  readonly kind: Kind;
  /** What code calls it. Terraform's name for it is the last step of `path`. */
  readonly key: string;
  /** Terraform's names from the root down. Elements of a collection add no step. */
  readonly path: Path;
  readonly type: Type;
  /** Of a list, set or map. */
  readonly element: Attribute | undefined;
  /** Of an object or union, by Terraform's name; of a tuple, by position. */
  readonly members: ReadonlyMap<string, Attribute>;
  readonly form: Form;
  /** Whether it lies inside a `plain` attribute. */
  readonly inType: boolean;
  /** Whether it stands for the elements of a collection. */
  readonly isElement: boolean;
  /** Whether the user may set it. */
  readonly configurable: boolean;
  /** Whether the user may leave it out. */
  readonly optional: boolean;
  /** Whether a plan may fill it in, with a computed value or a default. */
  readonly computed: boolean;
  /** Whether its default cannot be stored. Null then stands for the default, and only handlers see that. */
  readonly impliedDefault: boolean;
  readonly sensitive: boolean;
  readonly writeOnly: boolean;
  /** Whether state keeps its value, whatever `read` says. Outside a resource the modifier has no effect. */
  readonly unreadable: boolean;
  /** Whether two values that differ may still be one value: by `.equivalent()`, or by having one API form. */
  readonly hasEquivalents: boolean;
  readonly omits: Omits | undefined;
  /** What is true of this attribute or of any inside it, so that a walk can skip the rest. */
  readonly holds: Readonly<Traits>;
}

/**
 * How Terraform is told of an attribute.
 * - `block`: as a block.
 * - `nested`: as an attribute whose members are attributes, with flags of their own.
 * - `plain`: as an attribute with a type. Nothing inside it has flags.
 */
export type Form = "block" | "nested" | "plain";

export interface Traits {
  computed: boolean;
  computedBlock: boolean;
  sensitive: boolean;
  writeOnly: boolean;
  replace: boolean;
  equivalent: boolean;
  unreadable: boolean;
  reset: boolean;
  providerDefault: boolean;
}

export const isObjectKind = (kind: Kind | undefined): boolean => kind === "object" || kind === "union";

export const isComputedBlock = ({ spec }: Pick<Attribute, "spec">): boolean => Boolean(spec.block && spec.computed);

/** The attribute for the value at `key` inside a value of `parent`. */
export const childOf = (parent: Attribute, key: string | number): Attribute | undefined =>
  parent.element ?? parent.members.get(String(key));

/** The member with this name of Terraform's. A name may reach into an object: `tls.key`. */
export function memberAt(parent: Attribute, dottedName: string): Attribute | undefined {
  let member: Attribute | undefined = parent;
  for (const name of dottedName.split(".")) member = member?.members.get(name);
  return member;
}

export const partsOf = (parent: Attribute): Attribute[] =>
  parent.element ? [parent.element] : [...parent.members.values()];

/** The attribute itself, then everything inside it. */
export function* descendants(attribute: Attribute): Generator<Attribute> {
  yield attribute;
  for (const part of partsOf(attribute)) yield* descendants(part);
}
