/** Which values an attribute takes. Taking fewer breaks a configuration. */
import { compareNumbers, parseNumber } from "../../values/number.ts";
import type { Bounds, Shape } from "../describe/description.ts";
import { type Finding, listed } from "./change.ts";

type Found = Omit<Finding, "path">;

const FORMAT_WORDS: Readonly<Record<string, string>> = {
  int: "a whole number within ±(2^53 − 1)",
  bigint: "a whole number",
  json: "JSON",
  timestamp: "a timestamp",
  duration: "a duration",
  ip: "an IP address",
  cidr: "an address range",
};

const narrowing = (message: string, narrower = true): Found => ({
  message,
  harms: narrower ? "configuration" : undefined,
});

const boundsText = ({ min, max }: Bounds): string =>
  min && max ? (min === max ? `exactly ${min}` : `${min} to ${max}`) : min ? `at least ${min}` : `at most ${max}`;

/** `floor` is the least that could be given without any bound. */
function* compareBounds(what: string, before: Bounds = {}, after: Bounds = {}, floor?: string): Generator<Found> {
  const [oldMin, newMin] = [before.min ?? floor, after.min ?? floor];
  if (oldMin === newMin && before.max === after.max) return;
  const beyond = (low: string | undefined, high: string | undefined): boolean =>
    low === undefined || high === undefined || compareNumbers(parseNumber(low), parseNumber(high)) < 0;
  const narrower =
    (newMin !== undefined && beyond(oldMin, newMin)) || (after.max !== undefined && beyond(after.max, before.max));
  const text = (bounds: Bounds): string => (bounds.min || bounds.max ? boundsText(bounds) : "unlimited");
  yield narrowing(`${what} was ${text(before)}, and is now ${text(after)}.`, narrower);
}

export function compareCounts(which: "size" | "blocks", before: Shape, after: Shape): Iterable<Found> {
  // That a first block is now needed, or no longer, is reported as a change of presence.
  const bounds = ({ [which]: count, block }: Shape): Bounds | undefined =>
    block && count?.min === "1" && before.presence !== after.presence ? { max: count.max } : count;
  return compareBounds(`The number of ${after.block ? "blocks" : "elements"}`, bounds(before), bounds(after), "0");
}

function* compareChoices({ choices: before }: Shape, { choices: after }: Shape): Generator<Found> {
  if (!after) {
    if (before) yield { message: "It is no longer limited to a list of values." };
    return;
  }
  if (!before) return yield narrowing(`It now takes only ${listed(after)}.`);
  const [lost, gained] = [new Set(before).difference(new Set(after)), new Set(after).difference(new Set(before))];
  if (lost.size > 0) yield narrowing(`It no longer takes ${listed([...lost])}.`);
  if (gained.size > 0) yield { message: `It now takes ${listed([...gained])} too.` };
}

function* compareFormats({ format: before }: Shape, { format: after }: Shape): Generator<Found> {
  if (before === after) return;
  if (after) yield narrowing(`It must now be ${FORMAT_WORDS[after] ?? after}.`, before !== "int" || after !== "bigint");
  else if (before) yield { message: `It need no longer be ${FORMAT_WORDS[before] ?? before}.` };
}

/** For two shapes of complete descriptions. */
export function* compareValues(before: Shape, after: Shape): Generator<Found> {
  yield* compareFormats(before, after);
  yield* compareChoices(before, after);
  yield* compareBounds("Its length", before.length, after.length, "0");
  yield* compareCounts("size", before, after);
  yield* compareBounds("Its value", before.range, after.range);
  for (const rule of after.rules ?? []) if (!before.rules?.includes(rule)) yield narrowing(`A new rule: ${rule}`);
  for (const rule of before.rules ?? []) if (!after.rules?.includes(rule)) yield { message: `A rule is gone: ${rule}` };
  if ((after.ownChecks ?? 0) > (before.ownChecks ?? 0)) {
    yield { message: "It has a new check, and only its code says what that refuses.", uncompared: true };
  }
  if (before.nullable && !after.nullable && after.presence !== "optional" && !before.takesNull) {
    yield narrowing("It may no longer be null.");
  }
  if (before.mayBeUnknown && !after.mayBeUnknown) yield narrowing("It may no longer be unknown during a plan.");
}
