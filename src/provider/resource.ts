import { holdsSecret } from "../schema/convert/secrets.ts";
import { type Attribute, descendants } from "../schema/define/attribute.ts";
import { builder } from "../schema/define/builder.ts";
import { nameAmong } from "../schema/define/names.ts";
import type { Rewrites } from "../schema/define/spec.ts";
import { t } from "../schema/define/t.ts";
import { formatPath } from "../values/path.ts";
import { Block, type Handler, handlerProblems } from "./block.ts";
import { type Defined, define, type LooseOptions, type ProviderDefinition, rewritesProblem } from "./definition.ts";
import { DURATION_HINT, type Duration, durationText, parseDuration } from "./duration.ts";
import { MORE_PROBLEMS } from "./options/internals.ts";

const OPERATIONS = ["create", "read", "update", "delete"] as const;

export type Operation = (typeof OPERATIONS)[number];

/** A version number with the steps that lead up to it. */
export interface Versioned {
  readonly version: number;
  readonly upgrades: Readonly<Record<number, Handler>>;
}

export interface Identity extends Versioned {
  /** Terraform's names for them. */
  readonly attributes: readonly string[];
}

interface Listing {
  readonly find: Handler;
  readonly displayName?: Handler;
}

export interface ResourceDefinition
  extends Defined<
      "resource",
      "create" | "read" | "delete",
      "update" | "modifyPlan" | "planDestroy" | "lock" | "readAll"
    >,
    Versioned {
  /** As the author wrote it. */
  readonly schema: object;
  /** Terraform's names for the attributes that make up an import's id, or a function. */
  readonly import: readonly string[] | Handler | undefined;
  /** Whether the API may keep a value in another form than it was sent. */
  readonly rewrites: boolean;
  readonly moveFrom: Readonly<Record<string, Handler>>;
  readonly identity: Identity | undefined;
  /** Terraform's names for the attributes of `readAllWithin`. */
  readonly within: readonly string[] | undefined;
  /** The resource whose place it takes in a module. */
  readonly refines?: ResourceDefinition;
  /** Whether each item of `readAll` must go through `read`, as when `read` has been refined since. */
  readonly readsListedItems?: boolean;
  readonly list: (Listing & { readonly block: Block }) | undefined;
  readonly timeouts: Readonly<Partial<Record<Operation, Duration>>> | undefined;
}

export interface LooseResource
  extends LooseOptions,
    Partial<Pick<ResourceDefinition, "version" | "upgrades" | "moveFrom">> {
  readonly import?: string | ResourceDefinition["import"];
  readonly rewrites?: Rewrites;
  readonly [MORE_PROBLEMS]?: (root: Attribute) => Iterable<string | false | undefined>;
  readonly update?: Handler;
  readonly readAll?: Handler;
  readonly readAllWithin?: readonly string[];
  readonly timeouts?: ResourceDefinition["timeouts"] & { readonly syntax?: string };
  readonly identity?: readonly string[] | (Partial<Identity> & Pick<Identity, "attributes">);
  readonly list?: Listing & Omit<LooseOptions, "name">;
}

export function defineResource(provider: ProviderDefinition, options: LooseResource): ResourceDefinition {
  const { version = 0, upgrades = {}, moveFrom = {}, list } = options;
  const { syntax = "block", ...limits } = options.timeouts ?? {};
  const timeouts = options.timeouts && limits;
  const identity = options.identity && identityOf(options.identity, options.schema);
  const importBy = importOf(options);
  const within = options.readAllWithin && [options.readAllWithin].flat().map((key) => nameAmong(options.schema, key));

  function* problems(root: Attribute): Generator<string | false | undefined> {
    yield* chainProblems({ version, upgrades }, "upgrades");
    yield* handlerProblems(moveFrom, Object.keys(moveFrom));
    yield* importProblems(root, importBy);
    yield rewritesProblem(options.rewrites);
    yield* options[MORE_PROBLEMS]?.(root) ?? [];
    if (identity) yield* identityProblems(root, identity);
    yield options.readAll &&
      !identity &&
      !Array.isArray(importBy) &&
      "`readAll` needs `identity`, or `import` with an attribute's key, to tell which object is which.";
    for (const name of within ?? []) {
      yield !root.members.has(name) && `readAllWithin: there is no attribute "${name}".`;
    }
    yield list && !identity && "`list` needs `identity`: the attributes that name each object found.";
    yield timeouts &&
      options.schema &&
      "timeouts" in options.schema &&
      "timeouts: the `timeouts` option adds this block. Remove one of the two.";
    yield syntax !== "block" && syntax !== "attribute" && 'timeouts.syntax: use "block" or "attribute".';
    for (const { spec, path } of options.update ? [] : descendants(root)) {
      yield spec.replace?.ifUnknown === "update" &&
        `${formatPath(path)}: \`ifUnknown: "update"\` needs an \`update\` handler. Without one, every change replaces.`;
    }
    for (const [operation, limit] of Object.entries(timeouts ?? {})) {
      yield !OPERATIONS.some((known) => known === operation) && `timeouts.${operation}: use ${OPERATIONS.join(", ")}.`;
      yield !parseDuration(limit) && `timeouts.${operation}: ${DURATION_HINT}`;
    }
  }

  const defined = define(provider, options, {
    kind: "resource",
    required: ["create", "read", "delete"],
    optional: ["update", "modifyPlan", "planDestroy", "lock", "readAll"],
    ...(timeouts && { schema: { ...options.schema, timeouts: timeoutsMember(timeouts, syntax) } }),
    problems,
  });
  const subject = `The list of ${defined.name}`;
  const listing = list && {
    ...list,
    block: new Block({
      ...list,
      schema: list.schema ?? {},
      subject,
      usage: "input",
      problems: () => handlerProblems(list, ["find"], ["displayName"]),
    }),
  };
  return {
    ...defined,
    schema: options.schema ?? {},
    version,
    upgrades,
    import: importBy,
    rewrites: (options.rewrites ?? provider.rewrites) !== undefined,
    moveFrom,
    identity,
    within,
    list: listing,
    timeouts,
  };
}

function importOf({ import: given, schema }: LooseResource): ResourceDefinition["import"] {
  if (given === undefined || typeof given === "function") return given;
  return [given].flat().map((key) => nameAmong(schema, key));
}

/** The attributes whose values tell one object from another, as far as the definition says. */
export function namingAttributes({ identity, import: importBy }: ResourceDefinition): readonly string[] {
  if (identity) return identity.attributes;
  return typeof importBy === "object" ? importBy : ["id"];
}

function identityOf(given: NonNullable<LooseResource["identity"]>, schema: object | undefined): Identity {
  const whole = typeof given === "object" && "attributes" in given ? given : { attributes: given };
  const { attributes: keys, version = 0, upgrades = {} }: Partial<Identity> & Pick<Identity, "attributes"> = whole;
  return { attributes: Array.isArray(keys) ? keys.map((key) => nameAmong(schema, key)) : keys, version, upgrades };
}

function timeoutsMember(timeouts: NonNullable<ResourceDefinition["timeouts"]>, syntax: string): unknown {
  const members = Object.entries(timeouts).map(([operation, limit]) => [
    operation,
    t
      .string()
      .optional()
      .check((text) => !parseDuration(text) && `Must be a duration above zero. ${DURATION_HINT}`)
      .describe(`How long the ${operation} may take. Defaults to \`${durationText(limit)}\`.`),
  ]);
  const description = 'Time limits, such as `"30s"` or `"1h30m"`.';
  return builder({
    kind: "object",
    members: Object.fromEntries(members),
    optional: true,
    ...(syntax === "block" && { block: "block" }),
    internal: true,
    description,
  });
}

function* chainProblems({ version, upgrades }: Versioned, option: string): Generator<string> {
  if (!Number.isSafeInteger(version) || version < 0) {
    yield `the version must be a whole number, 0 or more. It is ${version}.`;
    return;
  }
  const steps = Object.keys(upgrades).map((step) => Number(step));
  const gap = Array.from({ length: Math.min(version, steps.length + 1) }, (_, from) => from).find(
    (from) => typeof upgrades[from] !== "function",
  );
  if (gap !== undefined) {
    yield `${option} has no step from version ${gap}, so what was stored then could not reach version ${version}. Add \`${gap}: …\`.`;
  }
  for (const from of steps.filter((step) => !(step >= 0 && step < version))) {
    yield `${option} has a step from version ${from}, but the version is ${version}. Raise it to ${from + 1}, or remove the step.`;
  }
}

function* importProblems(root: Attribute, names: ResourceDefinition["import"]): Generator<string | false> {
  if (names === undefined || typeof names === "function") return;
  yield names.length === 0 && "import: give the key of at least one attribute.";
  for (const name of names) {
    const attribute = root.members.get(name);
    if (!attribute || attribute.writeOnly || !["string", "number"].includes(attribute.type.kind)) {
      yield `import: "${name}" must name a stored string or number attribute. For anything else, give a function.`;
    }
    yield staleNameProblem("import", name, attribute);
  }
}

/** After an update, a usually stable value may be out of date until the next refresh. */
export function staleNameProblem(option: string, name: string, attribute: Attribute | undefined): string | false {
  if (!attribute?.spec.stable?.usually) return false;
  return (
    `${option}: "${name}" must be right after every update, which .usuallyStable() does not promise. ` +
    "Use .stable(), or .stable({ unless: […] })."
  );
}

function* identityProblems(root: Attribute, identity: Identity): Generator<string | false | undefined> {
  yield* chainProblems(identity, "identity.upgrades");
  if (!Array.isArray(identity.attributes) || identity.attributes.length === 0) {
    yield 'identity takes a list of one or more attribute names, such as ["id"].';
    return;
  }
  for (const name of identity.attributes) {
    const attribute = root.members.get(name);
    const scalar = attribute?.kind === "list" ? attribute.element : attribute;
    const fits = ["string", "number", "bool"].includes(scalar?.type.kind ?? "");
    yield !fits && `identity: "${name}" must name a string, number or bool attribute, or a list of those.`;
    yield staleNameProblem("identity", name, attribute);
    yield attribute?.unreadable &&
      `identity: "${name}" is unreadable, so it cannot name an object. Use another attribute.`;
    yield attribute &&
      holdsSecret(attribute) &&
      `identity: Terraform shows identities in clear, and "${name}" is secret. Use another attribute.`;
  }
}
