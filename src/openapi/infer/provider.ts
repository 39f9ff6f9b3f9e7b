/**
 * Infers a provider from an API. `candidates` groups operations by their paths, and `selection` names them. `resource`
 * then works out each one, with `attributes/` for its schema. What cannot be used is left out, with the reason.
 */
import { type Api, isBroken, problemOf } from "../read/api.ts";
import { mistake, type Settings } from "../settings.ts";
import { type Candidate, candidatesIn } from "./candidates.ts";
import { type Connection, connectionOf, credentialNames } from "./connection.ts";
import { lookupOf } from "./lookup.ts";
import { isResource, type Lookup, operationsOf, type Resource } from "./model.ts";
import { resourceOf } from "./resource.ts";
import { type Entry, isStatic, Routes, segmentsOf } from "./routes.ts";
import { select, withNames } from "./selection.ts";

export interface Inferred {
  readonly name: string;
  readonly title: string | undefined;
  readonly connection: Connection;
  readonly resources: readonly Resource[];
  /** Data sources that no resource gives. */
  readonly lookups: readonly Lookup[];
  /** Why, by the operation's label. */
  readonly leftOut: ReadonlyMap<string, string>;
}

const entriesOf = ({ create, read, list, updates, delete: remove }: Candidate): Entry[] =>
  [create, read, list, ...updates, remove].filter((entry) => entry !== undefined);

function usualReason(entry: Entry): string {
  if (isBroken(entry)) return entry.problem;
  const endsInName = isStatic(segmentsOf(entry.path).at(-1));
  if (entry.method === "get") return "it reads no single object by its id, and is the list of no resource";
  if (entry.method === "post") return "it makes nothing that can be read, and then changed or deleted";
  return endsInName ? "no object can be read back at its path" : "nothing creates the object at its path";
}

export function infer(api: Api, settings: Settings): Inferred {
  const entries = api.operations;
  const surroundings = { routes: new Routes(entries), credentials: credentialNames(api) };
  const { chosen, excluded } = select(withNames(candidatesIn(surroundings.routes)), settings, entries);
  const reasons = new Map<Entry, string>(
    excluded.flatMap(entriesOf).map((entry) => [entry, "the settings exclude it"]),
  );
  const things: (Resource | Lookup)[] = [];
  for (const [name, candidate] of chosen) {
    const { create, read } = candidate;
    const attempt = (make: () => Resource | Lookup): boolean => {
      try {
        things.push(make());
        for (const entry of entriesOf(candidate))
          if (!reasons.has(entry)) reasons.set(entry, `${name} does without it`);
        return true;
      } catch (error) {
        const problem = problemOf(error);
        if (Object.hasOwn(settings.resources ?? {}, name))
          throw mistake(`resources.${name}`, `cannot be used: ${problem}.`);
        for (const entry of entriesOf(candidate)) if (!reasons.has(entry)) reasons.set(entry, problem);
        return false;
      }
    };
    const isMade = create !== undefined && attempt(() => resourceOf(name, candidate, create, surroundings));
    if (!isMade && read) attempt(() => lookupOf(name, candidate, read, surroundings));
  }

  const used = new Set<Entry>(things.flatMap(operationsOf).map(([, operation]) => operation));
  const unused = entries.filter((entry) => !used.has(entry));
  return {
    name: settings.name,
    title: api.title,
    connection: connectionOf(
      api,
      things.flatMap(operationsOf).map(([, operation]) => operation),
    ),
    resources: things.filter(isResource),
    lookups: things.filter((thing): thing is Lookup => !isResource(thing)),
    leftOut: new Map([
      ...api.brokenPaths,
      ...unused.map((entry) => [entry.label, reasons.get(entry) ?? usualReason(entry)] as const),
    ]),
  };
}
