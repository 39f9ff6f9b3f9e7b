import { compareDescriptions, type Description, formatChanges } from "../src/diff/index.ts";
import type { Previous } from "./previous.ts";
import { isPrerelease } from "./version.ts";

interface Candidate {
  readonly version: string;
  readonly description: Description;
}

const numbersOf = (version: string): number[] => version.split(/[.-]/, 3).map(Number);

/** How many leading numbers a compatible version keeps: up to the first that is not 0, as in npm's `^`. */
const keptNumbers = (version: string): number => numbersOf(version).findIndex((number) => number > 0) + 1 || 3;

/** The lowest version after `previous` that may break its users. */
function nextBreaking(previous: string): string {
  const last = keptNumbers(previous) - 1;
  return numbersOf(previous)
    .map((number, index) => (index < last ? number : index === last ? number + 1 : 0))
    .join(".");
}

/** Whether `version` is the first of its line, or a prerelease of that: 2.0.0, 0.3.0 or 0.0.4. */
const opensLine = (version: string): boolean =>
  numbersOf(version)
    .slice(keptNumbers(version))
    .every((number) => number === 0);

/** Whether going from `previous` to `version` tells users to expect a breaking change. */
export function announcesBreak(previous: string | undefined, version: string): boolean {
  if (previous === undefined) return opensLine(version);
  // A prerelease of 2.0.0 has promised nothing yet. One of 2.1.0 still owes what 2.0.0 promised.
  if (isPrerelease(previous) && opensLine(previous)) return true;
  return Bun.semver.order(numbersOf(version).join("."), nextBreaking(previous)) >= 0;
}

/**
 * Throws if `next` breaks users of `previous` and its version does not say so, unless `allowBreaking`.
 * Otherwise it returns what to tell the author.
 */
export function checkCompatibility(previous: Previous, next: Candidate, allowBreaking = false): string {
  const { changes, uncompared } = compareDescriptions(previous.description, next.description);
  const breaking = changes.filter((change) => change.breaking);
  const since = previous.version ?? previous.source;
  const gaps = uncompared.map((gap) => `\n  Not compared: ${gap}`).join("");
  if (breaking.length === 0) return `No breaking change since ${since}.${gaps}`;

  const list = `${breaking.length} breaking change${breaking.length === 1 ? "" : "s"} since ${since}`;
  const details = `\n${formatChanges(breaking)}${gaps}`;
  if (announcesBreak(previous.version, next.version)) return `${list}, as ${next.version} announces:${details}`;
  if (allowBreaking) return `${list}, let through by --allow-breaking:${details}`;
  const advised = nextBreaking(previous.version ?? next.version);
  throw new Error(
    `${list}, which the version ${next.version} does not announce:${details}\n` +
      `Nothing was released. Undo the change, release it as ${advised}, or pass --allow-breaking.`,
  );
}
