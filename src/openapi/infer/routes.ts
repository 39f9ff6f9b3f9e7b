/** Operations grouped by path, where two paths that differ only in the names of their parameters are one. */
import { singular } from "../attributes/words.ts";
import type { Broken } from "../read/api.ts";
import type { Method, Operation } from "../read/operations.ts";

export type Entry = Operation | Broken;

export interface Route {
  /** With `{}` for each parameter, and without a suffix such as `.json`. */
  readonly segments: readonly string[];
  /** Some documents describe several things at one path, and set them apart as `/plugins#Acl`. */
  readonly variant: string;
  readonly operations: Partial<Record<Method, Entry>>;
}

export const PARAMETER = "{}";

const PLACEHOLDER = /\{([^{}]+)\}/g;

/** What goes into a request. */
export const requestPath = (path: string): string => path.replace(/#.*/s, "");

export const parametersIn = (path: string): string[] =>
  Array.from(requestPath(path).matchAll(PLACEHOLDER), ([, name = ""]) => name);

/** The path with other names for its parameters, by position. */
export function withParameters(path: string, names: readonly string[]): string {
  let at = 0;
  return requestPath(path).replace(PLACEHOLDER, (whole) => (at < names.length ? `{${names[at++]}}` : whole));
}

export const segmentsOf = (path: string): string[] =>
  requestPath(path)
    .replace(/\?.*/s, "")
    .replace(/\.json\/?$/, "")
    .replace(PLACEHOLDER, PARAMETER)
    .split("/")
    .filter(Boolean);

const variantOf = (path: string): string => /[#?](.*)/s.exec(path)?.[1] ?? "";

export const isStatic = (segment: string | undefined): boolean => segment !== undefined && !segment.includes(PARAMETER);

/** How many parameters end the path. */
export const tailLength = (segments: readonly string[]): number =>
  segments.length - 1 - segments.findLastIndex((segment) => segment !== PARAMETER);

/** The path without the parameters that end it. */
export const headOf = (segments: readonly string[]): string[] =>
  segments.slice(0, segments.length - tailLength(segments));

/** What one object at this path is called. */
export const nounOf = (segments: readonly string[]): string => singular(segments.findLast(isStatic) ?? "");

/** For each parameter, the noun before it. */
export const nounsOfParameters = (segments: readonly string[]): string[] =>
  segments.flatMap((segment, at) =>
    segment
      .split(PARAMETER)
      .slice(1)
      .map(() => nounOf(segments.slice(0, at))),
  );

export class Routes {
  readonly #byKey = new Map<string, Route>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      const [segments, variant] = [segmentsOf(entry.path), variantOf(entry.path)];
      const route = this.at(segments, variant) ?? { segments, variant, operations: {} };
      route.operations[entry.method] ??= entry;
      this.#byKey.set(JSON.stringify([segments, variant]), route);
    }
  }

  get all(): Route[] {
    return [...this.#byKey.values()];
  }

  at(segments: readonly string[], variant: string): Route | undefined {
    return this.#byKey.get(JSON.stringify([segments, variant]));
  }
}
