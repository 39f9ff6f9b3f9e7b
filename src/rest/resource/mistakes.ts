/** What the compiler would have caught in a `restResource`, had it been run, and what it cannot see. */
import { DURATION_HINT, parseDuration } from "../../provider/duration.ts";
import { nearestWord } from "../../provider/options/nearest-word.ts";
import { staleNameProblem } from "../../provider/resource.ts";
import { memberByKey } from "../../schema/convert/paths.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { isPlainObject } from "../../values/describe.ts";
import { Blueprint, type LooseRoutes, placedBy, stepsOf } from "./blueprint.ts";
import { isVersionKey } from "./operations/preconditions.ts";
import { attributesIn, isRoute, parseRoute, topKey } from "./route.ts";

type Problems = Generator<string | false | undefined>;

const REQUEST = ["call", "query", "headers"];
const LIST = ["items", "next", "cursor", "page", "offset", "hasMore", "total"];
/** These are joined only when they are used: the bundler would keep a spread here even without a `restResource`. */
const OPTIONS = {
  step: [REQUEST, ["members", "body", "send", "nulls", "wrap", "encoding", "at", "take", "when", "wait"]],
  list: [REQUEST, LIST],
  read: [REQUEST, LIST, ["find", "at", "take"]],
  wait: [REQUEST, ["status", "success", "failure", "take"]],
  gone: [["status", "message", "when"]],
};
const CHOICES = {
  send: ["merge", "changed", "whole", "json-patch"],
  nulls: ["keep"],
  encoding: ["json", "form", "multipart"],
};
const SOURCES = ["value", "reply", "header", "changed"];

function suggestion(typed: string, words: readonly string[]): string {
  const nearest = nearestWord(typed, words);
  return nearest ? `Did you mean "${nearest}"?` : `There are: ${words.join(", ")}.`;
}

function* strayOptions(where: string, given: object, known: readonly string[]): Problems {
  for (const name of Object.keys(given)) {
    yield !known.includes(name) && `${where}: there is no option "${name}". ${suggestion(name, known)}`;
  }
}

function* unknownKeys(where: string, named: unknown, keys: readonly string[]): Problems {
  if (!Array.isArray(named)) return yield `${where}: give an array of attribute keys.`;
  // Passing `String` itself around would make the trimmer keep all of `Intl`.
  for (const key of named.map((key) => String(key))) {
    const isKnown = keys.includes(key) || keys.includes(topKey(key));
    yield !isKnown && `${where}: the schema has no attribute "${key}". ${suggestion(key, keys)}`;
  }
}

function* sourceProblems(where: string, sources: unknown, keys: readonly string[]): Problems {
  for (const [name, source] of Object.entries(sources ?? {})) {
    if (typeof source === "string") {
      const hint = ` For a constant, write { value: ${JSON.stringify(source)} }.`;
      for (const problem of unknownKeys(`${where}.${name}`, [source], keys)) yield problem && problem + hint;
    } else if (!isPlainObject(source) || !SOURCES.some((kind) => kind in source)) {
      yield `${where}.${name}: give an attribute's key, or an object with one of: ${SOURCES.join(", ")}.`;
    }
  }
}

function* stepProblems(where: string, given: unknown, kind: keyof typeof OPTIONS, keys: readonly string[]): Problems {
  const step = typeof given === "string" ? { call: given } : given;
  if (!isPlainObject(step)) return yield `${where}: give a route such as "GET /servers/{id}", a step or a function.`;
  yield* strayOptions(where, step, OPTIONS[kind].flat());

  if (isRoute(step.call)) {
    const route = parseRoute(step.call);
    yield* unknownKeys(where, attributesIn(route), keys);
    const mustRead = kind === "list" || kind === "wait" || step.find !== undefined;
    yield mustRead && route.method !== "GET" && `${where}: this must be a GET.`;
  } else if (kind !== "wait" || step.call !== undefined) {
    yield `${where}: write the route as a method and a path, such as "GET /servers/{id}".`;
  }

  for (const option of ["query", "headers", "body"]) yield* sourceProblems(`${where}.${option}`, step[option], keys);
  for (const option of ["members", "when", "find"]) yield* unknownKeys(`${where}.${option}`, step[option] ?? [], keys);
  yield* unknownKeys(`${where}.take`, Object.keys(step.take ?? {}), keys);
  for (const [option, choices] of Object.entries(CHOICES)) {
    const isChoice = step[option] === undefined || choices.includes(String(step[option]));
    yield !isChoice && `${where}.${option}: use ${choices.map((choice) => `"${choice}"`).join(", ")}.`;
  }

  if (step.wait !== undefined) yield* stepProblems(`${where}.wait`, step.wait, "wait", keys);
  const namesSuccess = typeof step.status === "string" && Array.isArray(step.success) && step.success.length > 0;
  yield kind === "wait" &&
    !namesSuccess &&
    `${where}: give the place of the \`status\`, and the values for \`success\`.`;
}

function* optionProblems(options: LooseRoutes, keys: readonly string[]): Problems {
  for (const name of ["create", "update", "delete"] as const) {
    const given = options[name];
    if (typeof given === "function" || (given === undefined && name !== "create")) continue;
    const steps: unknown[] = [given].flat();
    yield steps.length === 0 && `${name}: give at least one step.`;
    for (const [index, step] of steps.entries()) {
      yield* stepProblems(Array.isArray(given) ? `${name}[${index}]` : name, step, "step", keys);
    }
  }
  const { read, readAll, existing, gone, lag } = options;
  if (typeof read !== "function") yield* stepProblems("read", read, "read", keys);
  if (readAll !== undefined && typeof readAll !== "function") yield* stepProblems("readAll", readAll, "list", keys);
  if (existing !== undefined) yield* stepProblems("existing", existing, "read", keys);
  if (gone !== undefined) yield* strayOptions("gone", Object(gone), OPTIONS.gone.flat());
  yield gone?.message !== undefined &&
    !gone.status &&
    "gone: give the `status` of the replies that have this `message`.";
  yield lag !== undefined && parseDuration(lag) === undefined && `lag: ${DURATION_HINT}`;
}

/** These look at the final schema, which a refinement may have changed. */
function* schemaProblems(blueprint: Blueprint, root: Attribute): Problems {
  const later = [...stepsOf(blueprint.update), ...stepsOf(blueprint.delete)];
  const inPaths = new Set([...blueprint.namingKeys, ...later.flatMap(({ route }) => attributesIn(route))]);
  for (const key of inPaths) {
    const member = memberByKey(root, topKey(key));
    yield member?.writeOnly && `{${key}}: a write-only value is not in state, so it cannot name the object.`;
    yield staleNameProblem("a path", key, member);
  }
  for (const key of new Set(later.flatMap((step) => [...(step.members ?? []), ...placedBy(step)]))) {
    if (isVersionKey(key)) yield staleNameProblem("a version", key, memberByKey(root, key));
  }
  yield !blueprint.delete &&
    !blueprint.singleton &&
    "give `delete`. If the object is always there and cannot be deleted, say so with `singleton: true`.";
}

/** `keys` are those of the schema that the routes were written for. */
export function* restProblems(options: LooseRoutes, keys: readonly string[], root: Attribute): Problems {
  const problems = [...optionProblems(options, keys)].filter(Boolean);
  if (problems.length > 0) return yield* problems;
  yield* schemaProblems(new Blueprint(options), root);
}
