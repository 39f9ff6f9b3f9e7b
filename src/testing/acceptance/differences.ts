import { isPlainObject } from "../../values/describe.ts";
import { formatPath, type Path } from "../../values/path.ts";

/** A place where JSON data is not as expected. */
export interface Difference {
  readonly path: Path;
  readonly expected: unknown;
  readonly found: unknown;
}

const fits = (expected: unknown, found: unknown): boolean => Boolean(unmet(expected, found).next().done);

/** Whether each expected item can have an element of its own. A loose item may have to give way to a stricter one. */
function pairsUp(expected: readonly unknown[], found: readonly unknown[]): boolean {
  const owners = new Map<number, number>();
  const place = (item: number, tried: Set<number>): boolean =>
    found.some((element, index) => {
      if (tried.has(index) || !fits(expected[item], element)) return false;
      tried.add(index);
      const owner = owners.get(index);
      return (owner === undefined || place(owner, tried)) && Boolean(owners.set(index, item));
    });
  return expected.length === found.length && expected.every((_, item) => place(item, new Set()));
}

/** Where `found` falls short of an expectation, whose objects name only the members that matter. */
export function* unmet(expected: unknown, found: unknown, path: Path = []): Generator<Difference> {
  if (Array.isArray(expected) && Array.isArray(found) && expected.length === found.length) {
    for (const [index, item] of expected.entries()) yield* unmet(item, found[index], [...path, index]);
  } else if (
    isPlainObject(expected) &&
    isPlainObject(found) &&
    (path.length === 0 || Object.keys(expected).length > 0)
  ) {
    for (const [key, item] of Object.entries(expected)) {
      yield* unmet(item, Object.hasOwn(found, key) ? found[key] : undefined, [...path, key]);
    }
  } else if (!leafFits(expected, found)) {
    yield { path, expected, found };
  }
}

function leafFits(expected: unknown, found: unknown): boolean {
  if (expected instanceof RegExp) return typeof found === "string" && found.search(expected) >= 0;
  if (expected instanceof Set) return Array.isArray(found) && pairsUp([...expected], found);
  if (typeof expected === "bigint" && Number.isInteger(found)) return expected === BigInt(Number(found));
  return Bun.deepEquals(expected, found);
}

const isNothing = (value: unknown): boolean =>
  value === null || value === undefined || (typeof value === "object" && Object.keys(value).length === 0);

/** Where two states differ. Null is the same as an empty collection. */
export function* changed(expected: unknown, found: unknown, path: Path = []): Generator<Difference> {
  if (Array.isArray(expected) && Array.isArray(found) && expected.length === found.length) {
    for (const [index, item] of expected.entries()) yield* changed(item, found[index], [...path, index]);
  } else if (isPlainObject(expected) && isPlainObject(found)) {
    for (const key of Object.keys({ ...expected, ...found })) yield* changed(expected[key], found[key], [...path, key]);
  } else if (expected !== found && !(isNothing(expected) && isNothing(found))) {
    yield { path, expected, found };
  }
}

const startsWith = (path: Path, start: Path): boolean => start.every((step, index) => step === path[index]);

function show(value: unknown, path: Path, secret: readonly Path[]): string {
  if (value === undefined) return "nothing";
  if (value !== null && secret.some((start) => startsWith(path, start))) return "(sensitive value)";
  if (Array.isArray(value) || value instanceof Set) {
    // A secret in one element stands for the same place in all, since their order may differ.
    const inAny = secret.map((start) => (start.length > path.length ? start.with(path.length, 0) : start));
    return `[${Array.from(value, (item) => show(item, [...path, 0], inAny)).join(", ")}]`;
  }
  if (!isPlainObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  const members = Object.entries(value).map(([key, item]) => `${key} = ${show(item, [...path, key], secret)}`);
  return members.length > 0 ? `{ ${members.join(", ")} }` : "{}";
}

/** Lists differences as a diff, hiding what lies at the `secret` paths. */
export function formatDifferences(differences: readonly Difference[], secret: readonly Path[]): string {
  const lines = differences.flatMap(({ path, expected, found }) => {
    const name = formatPath(secret.find((start) => startsWith(path, start)) ?? path);
    return [`- ${name} = ${show(expected, path, secret)}`, `+ ${name} = ${show(found, path, secret)}`];
  });
  return lines.join("\n");
}
