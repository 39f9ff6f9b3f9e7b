/**
 * Finds options that a definition does not have, such as `upate`. The compiler misses one that comes through a spread.
 * They only get a warning, since an object that is spread may hold helpers too. Only the tools ask: no executable does.
 */
import { KINDS, type Kind, type ProviderDefinition } from "../definition.ts";
import type { AnyDefinition } from "../kinds.ts";
import { nearestWord } from "./nearest-word.ts";

const COMMON = ["name", "description", "deprecated", "schema", "validate"];

const OPTIONS: Readonly<Record<Kind, readonly string[]>> = {
  resource: [
    ...COMMON,
    ...["create", "read", "readAll", "readAllWithin", "update", "delete", "modifyPlan", "planDestroy"],
    ...["import", "identity", "list", "version", "upgrades", "moveFrom"],
    ...["omits", "rewrites", "lock", "timeouts"],
  ],
  dataSource: [...COMMON, "read", "omits"],
  ephemeral: [...COMMON, "open", "renew", "close"],
  action: [...COMMON, "plan", "invoke"],
  stateStore: [...COMMON, "read", "write", "lock", "unlock", "list", "delete"],
  function: ["name", "summary", "description", "deprecated", "parameters", "variadic", "returns", "call"],
};

const PROVIDER_OPTIONS = [
  ...["address", "typePrefix", "description", "deprecated", "schema", "meta"],
  ...["validate", "configure", "close", "mapError", "omits", "rewrites"],
];
const LIST_OPTIONS = ["description", "schema", "validate", "find", "displayName"];
const IDENTITY_OPTIONS = ["attributes", "version", "upgrades"];

function straysIn(subject: string, options: unknown, known: readonly string[]): string[] {
  if (typeof options !== "object" || options === null || Array.isArray(options)) return [];
  const strays = Object.keys(options).filter((name) => !known.includes(name));
  return strays.map((name) => {
    const nearest = nearestWord(name, known);
    const advice = nearest ? `Did you mean \`${nearest}\`?` : "Remove it.";
    return `${subject} has an unknown option \`${name}\`, which is ignored. ${advice}`;
  });
}

function straysOfDefinition({ kind, name, handlers: options }: AnyDefinition): string[] {
  const own = straysIn(`The ${KINDS[kind]} ${name}`, options, OPTIONS[kind]);
  if (kind !== "resource") return own;
  return [
    ...own,
    ...straysIn(`The list of ${name}`, Reflect.get(options, "list"), LIST_OPTIONS),
    ...straysIn(`The identity of ${name}`, Reflect.get(options, "identity"), IDENTITY_OPTIONS),
  ];
}

/** A sentence for each unknown option of these providers and definitions. */
export function strayOptions(
  providers: readonly ProviderDefinition[],
  definitions: readonly AnyDefinition[],
): string[] {
  const ofProviders = providers.flatMap(({ block, options }) => straysIn(block.subject, options, PROVIDER_OPTIONS));
  return [...ofProviders, ...definitions.flatMap(straysOfDefinition)];
}
