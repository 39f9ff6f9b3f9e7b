import { join } from "node:path";
import { type Builder, rules, t } from "terrabun";

export const path = t
  .string()
  .check(rules.length({ min: 1 }))
  // Joining with "." tidies a path: "./site/" becomes "site".
  .equivalent((a, b) => join(a, ".") === join(b, "."))
  .describe("Absolute, or relative to the provider's `root`.");

/** Permissions, in which `"644"` and `"0644"` are the same. A refresh reads as the owner, who must be allowed to. */
export const mode = (fallback: string): Builder<string, "default"> =>
  t
    .string()
    .check(rules.pattern(/^0?[4-7][0-7]{2}$/, 'Must be three octal digits that let the owner read, such as `"0644"`.'))
    .equivalent((a, b) => parseMode(a) === parseMode(b))
    .default(fallback)
    .describe("Permissions, in octal.");

export const parseMode = (text: string): number => Number.parseInt(text, 8);

export const formatMode = (bits: number): string => (bits & 0o777).toString(8).padStart(4, "0");
