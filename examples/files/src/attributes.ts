import { normalize } from "node:path";
import { type Builder, rules, t } from "terrabun";

export const path = t
  .string()
  .check(rules.length({ min: 1 }))
  .equivalent((a, b) => normalize(a) === normalize(b))
  .describe("Absolute, or relative to the provider's `root`.");

/** Permissions, in which `"644"` and `"0644"` are the same. */
export const mode = (fallback: string): Builder<string, "default"> =>
  t
    .string()
    .check(rules.pattern(/^0?[0-7]{3}$/, 'Must be three octal digits, such as `"0644"`.'))
    .equivalent((a, b) => parseMode(a) === parseMode(b))
    .default(fallback)
    .describe("Permissions, in octal.");

export const parseMode = (text: string): number => Number.parseInt(text, 8);

export const formatMode = (bits: number): string => (bits & 0o777).toString(8).padStart(4, "0");

export const digests = {
  size: t.int().computed().describe("The size in bytes."),
  sha256: t.string().computed().describe("The SHA-256 of the content, in hex."),
};

export const digestsOf = (bytes: Uint8Array): { size: number; sha256: string } => ({
  size: bytes.length,
  sha256: Bun.SHA256.hash(bytes, "hex"),
});
