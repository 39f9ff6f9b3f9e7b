/**
 * A place inside a value: attribute names, map keys and list positions, from the outside in.
 *
 * @example
 * const path: Path = ["disks", 0, "gb"];
 */
export type Path = readonly (string | number)[];

/** The path as HCL would write it: `disks[0].gb`, `tags["a b"]`. */
export function formatPath(path: Path): string {
  return path
    .map((step, index) => {
      if (typeof step === "number" || !/^[A-Za-z_][\w-]*$/.test(step)) return `[${JSON.stringify(step)}]`;
      return index === 0 ? step : `.${step}`;
    })
    .join("");
}

/** Reads what `formatPath` writes. */
export function parsePath(text: string): Path {
  const steps = text.matchAll(
    /\[(\d+)\]|\[("(?:[ !#-[\]-\u{10ffff}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]|([^.[\]]+)/gu,
  );
  return Array.from(steps, ([, index, quoted, name = ""]) => {
    if (index !== undefined) return Number(index);
    return quoted === undefined ? name : String(JSON.parse(quoted));
  });
}

/** A value that cannot be read or written. Messages describe the value but never quote it: it may be secret. */
export class ValueError extends Error {
  override name = "ValueError";

  constructor(
    readonly problem: string,
    readonly path: Path = [],
  ) {
    super(path.length === 0 ? problem : `${formatPath(path.slice(0, 12))}${path.length > 12 ? "…" : ""}: ${problem}`);
  }
}

/** Places an error from inside `step`. Paths are built on the way out, so success pays nothing for them. */
export function within(step: string | number, error: unknown): unknown {
  return error instanceof ValueError ? new ValueError(error.problem, [step, ...error.path]) : error;
}

/** How deep a schema may nest, and apart from that the data in a dynamic value. */
export const MAX_DEPTH = 100;

/** What the decoders read: enough for both at once with their wrappers, so that all that is stored can be loaded. */
export const MAX_WIRE_DEPTH = 3 * MAX_DEPTH;

export function checkDepth(depth: number, limit = MAX_DEPTH): void {
  if (depth > limit) {
    throw new ValueError(`nested more than ${MAX_DEPTH} levels deep. Flatten it, or pass it as a JSON string`);
  }
}
