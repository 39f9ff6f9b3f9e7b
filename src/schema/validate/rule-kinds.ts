/** The two kinds of built-in rule, as validation sees them. */
import type { Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";
import { type Check, isStandardSchema, type Rule } from "../define/check-types.ts";
import type { Kind } from "../define/spec.ts";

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
