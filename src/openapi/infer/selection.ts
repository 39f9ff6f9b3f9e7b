/** Names the candidates, and applies the author's settings to them. */
import { claim } from "../attributes/words.ts";
import { mistake, ROLES, type Settings, type Spelled } from "../settings.ts";
import type { Candidate } from "./candidates.ts";
import { type Entry, isStatic, segmentsOf } from "./routes.ts";

const mainOf = ({ create, read }: Candidate): Entry | undefined => create ?? read;

/** What leads every path, such as `/api/v1`, tells no two apart as well as a parent's noun does. */
const isNoise = (word: string): boolean => /^(?:api|rest|v?\d.*)$/.test(word);

/**
 * Of those with one noun, a resource keeps it before a data source, and the one with the shortest path before the
 * rest. The others get the nouns of their parents too.
 */
export function withNames(candidates: readonly Candidate[]): Map<string, Candidate> {
  const segments = (candidate: Candidate): string[] => segmentsOf(mainOf(candidate)?.path ?? "");
  const rank = (candidate: Candidate): number =>
    (candidate.create ? 0 : 1e6) +
    segments(candidate).filter((one) => !isStatic(one)).length * 1e3 +
    segments(candidate).length;
  const label = (candidate: Candidate): string => mainOf(candidate)?.path ?? "";
  const taken = new Set<string>();
  const names = new Map<Candidate, string>();
  for (const candidate of candidates.toSorted((a, b) => rank(a) - rank(b) || (label(a) < label(b) ? -1 : 1))) {
    const [noun = "item", ...parents] = candidate.words.toReversed();
    const prefixes = [...parents.filter((word) => !isNoise(word) && word !== noun), ...parents.filter(isNoise)];
    const options = [noun, ...prefixes.map((_, at) => [...prefixes.slice(0, at + 1).toReversed(), noun].join("_"))];
    names.set(candidate, claim(options.find((name) => !taken.has(name)) ?? options[1] ?? noun, taken));
  }
  return new Map(
    [...names].map(([candidate, name]) => [name, candidate] as const).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

function spelledOut(
  name: string,
  spelled: Spelled,
  inferred: Candidate | undefined,
  entries: readonly Entry[],
): Candidate {
  const [create, read, update, remove, list] = ROLES.map((role) => {
    const wanted = spelled[role]?.trim();
    const label = wanted?.replace(/^(\w+)\s+/, (_, method: string) => `${method.toUpperCase()} `);
    const found = entries.find((entry) => entry.label === label) ?? entries.find(({ id }) => wanted && id === wanted);
    if (wanted && !found) {
      throw mistake(
        `resources.${name}.${role}`,
        `is ${JSON.stringify(wanted)}, which the document lacks. Give an operationId, or a method and path such as "POST /servers".`,
      );
    }
    if (found && (found.method === "get") !== (role === "read" || role === "list")) {
      throw mistake(`resources.${name}.${role}`, `is ${found.label}. Only read and list are GET, and both must be.`);
    }
    return found;
  });
  const candidate = {
    words: inferred?.words ?? [name],
    create: create ?? inferred?.create,
    read: read ?? inferred?.read,
    list: list ?? inferred?.list,
    updates: update ? [update] : (inferred?.updates ?? []),
    delete: remove ?? inferred?.delete,
    id: spelled.id,
  };
  if (!mainOf(candidate)) throw mistake(`resources.${name}`, "was not inferred, so it needs its create and its read.");
  return candidate;
}

export interface Selection {
  readonly chosen: ReadonlyMap<string, Candidate>;
  readonly excluded: readonly Candidate[];
}

export function select(
  inferred: ReadonlyMap<string, Candidate>,
  settings: Settings,
  entries: readonly Entry[],
): Selection {
  const rename = new Map(Object.entries(settings.rename ?? {}));
  const spelled = new Map(Object.entries(settings.resources ?? {}));
  for (const from of rename.keys()) {
    if (!inferred.has(from))
      throw mistake(
        `rename.${from}`,
        "names nothing that was inferred. Use a name from src/generated/report.txt, without the provider's prefix.",
      );
  }
  const all = new Map<string, Candidate>();
  for (const [from, candidate] of inferred) {
    const name = rename.get(from) ?? from;
    if (all.has(name)) throw mistake("rename", `gives two things the name ${name}. Rename the other one too.`);
    all.set(name, candidate);
  }
  for (const [name, operations] of spelled) {
    const own = spelledOut(name, operations, all.get(name), entries);
    // It takes the place of whatever was inferred from the same operation.
    for (const [other, candidate] of all) {
      if (!spelled.has(other) && mainOf(candidate) === (candidate.create ? own.create : own.read)) all.delete(other);
    }
    all.set(name, own);
  }

  const matching = (key: "include" | "exclude"): Set<string> =>
    new Set(
      (settings[key] ?? []).flatMap((pattern) => {
        const test = new RegExp(`^${pattern.split("*").map(RegExp.escape).join(".*")}$`, "s");
        const names = [...all].filter(([name, one]) =>
          test.test(pattern.startsWith("/") ? (mainOf(one)?.path ?? "") : name),
        );
        if (names.length === 0)
          throw mistake(
            key,
            `has ${JSON.stringify(pattern)}, which matches nothing. Use a name without the provider's prefix, or the path of a create.`,
          );
        return names.map(([name]) => name);
      }),
    );
  const [included, excluded] = [matching("include"), matching("exclude")];
  const isChosen = (name: string): boolean =>
    (!settings.include || included.has(name) || spelled.has(name)) && !excluded.has(name);
  const sorted = [...all].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    chosen: new Map(sorted.filter(([name]) => isChosen(name))),
    excluded: sorted.filter(([name]) => !isChosen(name)).map(([, candidate]) => candidate),
  };
}
