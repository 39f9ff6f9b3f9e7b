import type { Path } from "../../values/path.ts";
import type { Section } from "../describe/description.ts";

/** What a breaking change harms: a configuration that worked, or the objects in a state. */
export type Harm = "configuration" | "state";

/** One difference, at a place in an entry. */
export interface Finding {
  /** Empty for the entry as a whole. */
  readonly path: Path;
  readonly message: string;
  readonly harms?: Harm | undefined;
  /** Set if it is no difference, but something that could not be compared. */
  readonly uncompared?: true;
}

export interface Change {
  readonly section: Section;
  /** Such as `acme_server`; empty for the provider's own blocks. */
  readonly name: string;
  /** Such as `disk.size`; empty for the whole. */
  readonly path: string;
  readonly message: string;
  readonly breaking: boolean;
  readonly harms?: Harm;
}

export interface Comparison {
  readonly changes: readonly Change[];
  /** What could not be compared, and why, as sentences. */
  readonly uncompared: readonly string[];
}

export const listed = (items: readonly string[]): string =>
  items.length > 8 ? `${items.slice(0, 8).join(", ")} and ${items.length - 8} more` : items.join(", ");

/** Each name of either record, in order, with what each side has under it. */
export function paired<T>(
  before: Readonly<Record<string, T>> = {},
  after: Readonly<Record<string, T>> = {},
): [name: string, before: T | undefined, after: T | undefined][] {
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...old.keys(), ...now.keys()])].sort().map((name) => [name, old.get(name), now.get(name)]);
}
