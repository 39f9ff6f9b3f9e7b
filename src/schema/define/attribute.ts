import { formatPath, MAX_DEPTH, type Path } from "../../values/path.ts";
import { BOOL, DYNAMIC, holdsDynamic, NUMBER, STRING, type Type } from "../../values/type.ts";
import { specOf } from "./builder.ts";
import type { Check, Rule } from "./check-types.ts";
import { dottedNameAmong, nameAmong, snakeCase } from "./names.ts";
import { DefinitionError, type Kind, type Omits, type Spec } from "./spec.ts";

/** What a schema describes. It decides which modifiers make sense. */
export type Usage = "provider" | "resource" | "data" | "ephemeral" | "action" | "input" | "function";

/** A spec at its place in one schema, with all that follows from that place. */
export interface Attribute {
  readonly spec: Spec;
  readonly kind: Kind;
  /** What code calls it. Terraform's name for it ends `path`. */
  readonly key: string;
  /** Terraform's names from the root down. Elements of a collection add no step. */
  readonly path: Path;
  readonly type: Type;
  readonly element: Attribute | undefined;
  /** Of an object or union, by Terraform's name; of a tuple, by position. */
  readonly members: ReadonlyMap<string, Attribute>;
  /** How Terraform is told of it. Nothing inside a `plain` attribute has flags of its own. */
  readonly form: "block" | "nested" | "plain";
  /** Whether it lies inside a `plain` attribute. */
  readonly inType: boolean;
  /** Whether it stands for the elements of a collection. */
  readonly isElement: boolean;
  /** Whether the user may set it. */
  readonly configurable: boolean;
  /** Whether the user may leave it out. */
  readonly optional: boolean;
  /** Whether a plan may fill it in, with a computed value or a default. */
  readonly computed: boolean;
  /** Whether its default cannot be stored, so that null stands for it and only handlers see it. */
  readonly impliedDefault: boolean;
  readonly sensitive: boolean;
  readonly writeOnly: boolean;
  /** Whether state keeps its value, whatever `read` says. Outside a resource the modifier has no effect. */
  readonly unreadable: boolean;
  readonly omits: Omits | undefined;
  /** What is true of this attribute or of any inside it. */
  readonly holds: Readonly<Record<Trait, boolean>>;
}

type Trait =
  "computed" | "computedBlock" | "sensitive" | "writeOnly" | "replace" | "equivalent" | "unreadable" | "reset";

interface Place {
  readonly key: string;
  /** The builders beside it, which its rules may name. */
  readonly siblings: object | undefined;
  readonly path: Path;
  readonly depth: number;
  readonly role: "root" | "member" | "choice" | "element";
  readonly parent: Pick<Attribute, "form" | "inType" | "configurable" | "sensitive" | "writeOnly">;
}

const NO_MEMBERS = new Map<string, Attribute>();
const SCALARS: Partial<Record<Kind, Type>> = {
  string: STRING,
  enum: STRING,
  json: STRING,
  bool: BOOL,
  dynamic: DYNAMIC,
};

export const isObjectKind = (kind: Kind | undefined): boolean => kind === "object" || kind === "union";

export const isComputedBlock = ({ spec }: Pick<Attribute, "spec">): boolean => Boolean(spec.block && spec.computed);

/** The attribute for the value at `key` inside a value of `parent`. */
export const childOf = (parent: Attribute, key: string | number): Attribute | undefined =>
  parent.element ?? parent.members.get(String(key));

export const partsOf = (parent: Attribute): Attribute[] =>
  parent.element ? [parent.element] : [...parent.members.values()];

/** The attribute itself, then everything inside it. */
export function* descendants(attribute: Attribute): Generator<Attribute> {
  yield attribute;
  for (const part of partsOf(attribute)) yield* descendants(part);
}

/** Places every builder of a schema. The result is an object attribute that stands for the whole block. */
export function resolveSchema(schema: object, usage: Usage, subject: string, omits?: Omits): Attribute {
  const storesDefaults = usage === "resource" || usage === "data" || usage === "ephemeral";

  function part(given: unknown, place: Place): Attribute {
    const spec = specOf(given);
    const fail = (problem: string): never => {
      throw new DefinitionError(subject, [`${formatPath(place.path.slice(0, 12))}: ${problem}`]);
    };
    if (place.depth > MAX_DEPTH) fail(`nested more than ${MAX_DEPTH} levels deep. Flatten it, or use t.json().`);
    if (spec) return resolve(spec, place);
    return fail(
      `not a builder. ${typeof given === "function" ? "Call it, as in t.string()." : "Use t.string(), t.object({…}) or another type from `t`."}`,
    );
  }

  // The objects that a function takes and gives are data, whose members may have any name.
  const keepsKey = (depth: number): boolean => usage === "function" && depth > 0;

  function resolve(written: Spec, { key, siblings, path, depth, role, parent }: Place): Attribute {
    const spec = usage === "function" ? written : withNames(written, siblings);
    const { kind } = spec;
    const inType = parent.form === "plain";
    const structured = usage !== "function" && (isObjectKind(kind) || isObjectKind(specOf(spec.element)?.kind));
    const own = spec.block || role === "root" ? "block" : structured ? "nested" : "plain";
    const isElement = role === "element";
    const form = inType || isElement ? parent.form : own;
    const writeOnly = parent.writeOnly || Boolean(spec.writeOnly);
    const sensitive = parent.sensitive || Boolean(spec.sensitive);
    const configurable = parent.configurable && !(spec.computed && !spec.optional && !spec.default);
    const impliedDefault = Boolean(spec.default) && (!storesDefaults || inType || writeOnly || isElement);
    const computed = Boolean(spec.computed || (spec.default && !impliedDefault));
    const optional = Boolean(spec.optional || spec.default || spec.env) || role === "choice";
    const unreadable = usage === "resource" && Boolean(spec.unreadable);

    const self = { form, inType, configurable, sensitive, writeOnly } as const;
    const inside = (at: Path, as: Place["role"], itsKey = key): Place => ({
      key: itsKey,
      siblings: spec.members,
      path: at,
      depth: depth + 1,
      role: as,
      parent: self,
    });
    const collection = kind === "list" || kind === "set" || kind === "map";
    const element = collection ? part(spec.element, inside(path, "element")) : undefined;
    const members = spec.members ? new Map<string, Attribute>() : NO_MEMBERS;
    for (const [itsKey, member] of Object.entries(spec.members ?? {})) {
      const derived = keepsKey(depth) ? itsKey : snakeCase(itsKey);
      const name = kind === "tuple" ? itsKey : (specOf(member)?.name ?? derived);
      const at = [...path, kind === "tuple" ? Number(name) : name];
      const twin = members.get(name)?.key;
      if (twin !== undefined) {
        const problem = `the keys "${twin}" and "${itsKey}" both give this name. Give one another with .named().`;
        throw new DefinitionError(subject, [`${formatPath(at)}: ${problem}`]);
      }
      members.set(name, part(member, inside(at, kind === "union" ? "choice" : "member", itsKey)));
    }

    const holds = {
      computed,
      computedBlock: isComputedBlock({ spec }),
      sensitive,
      writeOnly,
      replace: Boolean(spec.replace),
      equivalent: Boolean(spec.equivalent),
      unreadable,
      reset: Boolean(spec.resetWhenUnset),
    };
    for (const inner of element ? [element] : members.values()) {
      for (const trait of Object.keys(holds) as Trait[]) holds[trait] ||= inner.holds[trait];
    }
    // Two values with one API form are equivalent, which comparisons look into wherever there is a predicate.
    const compared = spec.convert && !spec.equivalent && !holds.writeOnly;
    holds.equivalent ||= Boolean(compared);
    const type = typeOf(kind, form, element, members);
    return {
      spec: compared ? { ...spec, equivalent: () => false } : spec,
      kind,
      key,
      path,
      type,
      element,
      members,
      form,
      inType,
      isElement,
      configurable,
      optional,
      computed,
      impliedDefault,
      sensitive,
      writeOnly,
      unreadable,
      omits,
      holds,
    };
  }

  const parent = { form: "block", inType: false, configurable: true, sensitive: false, writeOnly: false } as const;
  return resolve(
    { kind: "object", members: schema },
    { key: "", siblings: undefined, path: [], depth: 0, role: "root", parent },
  );
}

/** The spec with Terraform's name for each key that it mentions. */
function withNames(spec: Spec, siblings: object | undefined): Spec {
  if (spec.key === undefined && !spec.checks) return spec;
  const named = (check: Check<unknown>): Check<unknown> =>
    (Object(check) as Rule<unknown>)["~named"]?.((key) => dottedNameAmong(siblings, key)) ?? check;
  return {
    ...spec,
    ...(spec.key !== undefined && { key: nameAmong(specOf(spec.element)?.members, spec.key) }),
    ...(spec.checks && { checks: spec.checks.map(named) }),
  };
}

function typeOf(
  kind: Kind,
  form: Attribute["form"],
  element: Attribute | undefined,
  members: Attribute["members"],
): Type {
  if (element && (kind === "list" || kind === "set" || kind === "map")) {
    return { kind, element: element.type, boxed: form === "block" && holdsDynamic(element.type) };
  }
  if (kind === "tuple") return { kind, elements: Array.from(members.values(), ({ type }) => type) };
  if (!isObjectKind(kind)) return SCALARS[kind] ?? NUMBER;
  const optional = [...members].filter(([, member]) => member.optional || !member.configurable).map(([name]) => name);
  return { kind: "object", attributes: new Map(Array.from(members, ([name, { type }]) => [name, type])), optional };
}
