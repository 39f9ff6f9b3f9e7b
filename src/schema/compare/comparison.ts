import type { Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";

/** How two values are compared. */
export interface Comparison {
  /**
   * Each level forgives what those before it do.
   * - `exact`: nothing but the order of a set.
   * - `spelling`: spellings of one value, such as JSON with other whitespace, or by `.equivalent()`.
   * - `meaning`: null for empty, and the order of keyed elements.
   * - `reply`: what APIs blur, such as null for an object with nothing in it. The second value is the API's.
   */
  readonly level: "exact" | "spelling" | "meaning" | "reply";
  /** Ignores case and punctuation. That is only a guess, good for telling which element is which. */
  readonly folded?: boolean;
  /** Also tells apart what handlers cannot: the types in a dynamic value, and digits beyond a double. */
  readonly losslessly?: boolean;
  /** Attributes that are left out. */
  readonly skip?: ReadonlySet<Attribute>;
  /** Parts of the first value that are like anything. Any other unknown is like nothing. */
  readonly isOpen?: (value: Value) => boolean;
  /** Members that are like anything if the second value leaves them out. Any other is then null. */
  readonly mayOmit?: (member: Attribute) => boolean;
  /** Fills the gaps of the second value, so that it is fit to show to an `.equivalent()`. */
  readonly complete?: (attribute: Attribute, second: Value, first: Value) => Value;
}

export const SPELLING: Comparison = { level: "spelling" };
export const MEANING: Comparison = { level: "meaning" };
export const REPLY: Comparison = { level: "reply" };

/** `alike`. Comparing two sets pairs their elements, and pairing compares them, so pairing is handed this. */
export type Alike = (attribute: Attribute, first: Value, second: Value | undefined, how: Comparison) => boolean;
