/** Compares a resource, function or the like with its former self. */
import type { Entry, Section, Shape } from "../describe/description.ts";
import { type Finding, paired } from "./change.ts";
import { compareShapes, type Place } from "./shapes.ts";

/** What both descriptions can be asked. */
export interface Known {
  readonly complete: boolean;
  readonly identity: boolean;
}

const READABLE: readonly Section[] = ["resource", "dataSource", "ephemeral"];

function* compareVersions(path: string[], before: number, after: number): Generator<Finding> {
  const message = `Its version was ${before}, and is now ${after}.`;
  if (after < before) yield { path, message: `${message} What is stored can no longer be read.`, harms: "state" };
  if (after > before) yield { path, message: `${message} Once upgraded, a state cannot go back.` };
}

function* compareIdentities({ identity: before }: Entry, { identity: after }: Entry): Generator<Finding> {
  const path = ["(identity)"];
  if (!before || !after) {
    if (before) yield { path, message: "Removed. States and import blocks hold it.", harms: "state" };
    if (after) yield { path, message: "Added." };
    return;
  }
  yield* compareVersions(path, before.version, after.version);
  // Import blocks spell an identity out.
  yield* compareShapes(before.schema, after.schema, { path, complete: false, readable: false });
  const changed = paired(before.schema.members, after.schema.members).some(
    ([, was, is]) => was?.type !== is?.type || was?.element?.type !== is?.element?.type,
  );
  if (changed && after.version === before.version) {
    yield {
      path,
      message: "States hold the old one, and no upgrade step converts it. Raise its `version`.",
      harms: "state",
    };
  }
}

function* compareHandlers(before: Entry, after: Entry): Generator<Finding> {
  const path: string[] = [];
  if (after.noUpdate && !before.noUpdate) {
    yield { path, message: "It has no `update` any more, so any change replaces the object.", harms: "state" };
  }
  if (before.noUpdate && !after.noUpdate) yield { path, message: "It can now be updated in place." };
  if (before.import && !after.import)
    yield { path, message: "It can no longer be imported by id.", harms: "configuration" };
  if (after.import && !before.import) yield { path, message: "It can now be imported by id." };
  if (typeof before.import === "string" && typeof after.import === "string" && before.import !== after.import) {
    yield { path, message: `Its import id was ${before.import}, and is now ${after.import}.`, harms: "configuration" };
  }
  const [was, is] = [new Set(before.movesFrom), new Set(after.movesFrom)];
  for (const type of was.difference(is)) {
    yield { path, message: `It no longer takes a move from ${type}.`, harms: "configuration" };
  }
  for (const type of is.difference(was)) yield { path, message: `It now takes a move from ${type}.` };
}

function* compareResources(before: Entry, after: Entry, { complete, identity }: Known): Generator<Finding> {
  const [was = 0, is = 0] = [before.version, after.version];
  yield* compareVersions([], was, is);
  if (complete) yield* compareHandlers(before, after);
  yield* compareShapes(before.schema, after.schema, {
    path: [],
    complete,
    readable: true,
    stored: is > was ? "upgraded" : "as it is",
    replace: [before.noUpdate && "always", after.noUpdate && "always"],
  });
  if (identity) yield* compareIdentities(before, after);
}

/** Arguments go by position, so a parameter's name is free to change. */
function* compareFunctions(before: Entry, after: Entry, { complete }: Known): Generator<Finding> {
  const parameters = ({ schema }: Entry): Shape[] => Object.values(schema.members ?? {});
  const [was, is] = [parameters(before), parameters(after)];
  const input = ({ name = "" }: Shape): Place => ({ path: [name], complete, readable: false });
  const count = (fixed: Shape[], { variadic }: Entry): string => `${fixed.length}${variadic ? " or more" : ""}`;
  if (count(was, before) !== count(is, after)) {
    const takesAll = is.length <= was.length && after.variadic;
    const message = `The number of arguments was ${count(was, before)}, and is now ${count(is, after)}.`;
    yield { path: [], message, harms: takesAll ? undefined : "configuration" };
  }
  const pairs = [...was.map((one, index) => [one, is[index] ?? after.variadic]), [before.variadic, after.variadic]];
  for (const [old, now] of pairs) {
    if (!old || !now) continue;
    if (old.name !== now.name) yield { path: input(now).path, message: `It takes the place of ${old.name}.` };
    yield* compareShapes(old, now, input(now));
  }
  if (before.result && after.result) {
    yield* compareShapes(before.result, after.result, { path: ["(result)"], complete: false, readable: true });
  }
  if (before.schema.deprecated !== after.schema.deprecated) {
    yield { path: [], message: after.schema.deprecated ? "It is now deprecated." : "It is no longer deprecated." };
  }
}

export function compareEntries(section: Section, before: Entry, after: Entry, known: Known): Iterable<Finding> {
  if (section === "resource") return compareResources(before, after, known);
  if (section === "function") return compareFunctions(before, after, known);
  const place = { path: [], complete: known.complete, readable: READABLE.includes(section) };
  return compareShapes(before.schema, after.schema, place);
}
