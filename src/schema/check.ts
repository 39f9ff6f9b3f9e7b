import type { Value } from "../values/value.ts";
import type { Attribute } from "./attribute.ts";
import type { Kind } from "./spec.ts";

/** What `.check()` takes: a function that returns a message or nothing, a built-in rule, or a Standard Schema. */
export type Check<T> = ((value: T) => Verdict | Promise<Verdict>) | Rule<T> | StandardSchema;

type Verdict = string | null | undefined | false | void;

/**
 * A built-in rule for values of type `T`.
 *
 * @example
 * const slug: Rule<string> = rules.pattern(/^[a-z-]+$/);
 */
export interface Rule<T> {
  /** A sentence in Markdown, for the generated docs. */
  readonly description: string;
  readonly "~accepts"?: (value: T) => void;
}

/** A rule about one value. It runs once the value is set and wholly known. */
export interface ValueRule extends Rule<unknown> {
  readonly name: string;
  readonly kinds: readonly Kind[];
  /** How many elements are allowed, which a block's schema tells Terraform. */
  readonly size?: { readonly min?: number; readonly max?: number };
  /** Values that must themselves fit the attribute. */
  readonly choices?: readonly unknown[];
  test(value: Value, attribute: Attribute): string | undefined;
}

/** A rule about which of an attribute and its siblings are set. */
export interface SiblingRule extends Rule<unknown> {
  readonly name: string;
  readonly siblings: readonly string[];
  /** Whether it forbids setting them together. */
  readonly exclusive?: boolean;
  /** Advice rather than an error, and only for a Terraform that has write-only attributes. */
  readonly writeOnlyAdvice?: boolean;
  /** `isSet` gives `undefined` for an attribute that is still unknown. */
  relate(self: string, isSet: (name: string) => boolean | undefined): string | undefined;
}

export const isValueRule = (check: Check<unknown>): check is ValueRule => !isStandardSchema(check) && "test" in check;

export const isSiblingRule = (check: Check<unknown>): check is SiblingRule =>
  !isStandardSchema(check) && "relate" in check;

export const isStandardSchema = (check: Check<unknown>): check is StandardSchema => "~standard" in check;

/** The part of https://standardschema.dev that validation uses. */
export interface StandardSchema {
  readonly "~standard": {
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>;
  };
}

export interface StandardResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}
