import { formatPath, MAX_DEPTH, type Path } from "../../values/path.ts";
import { BOOL, DYNAMIC, holdsDynamic, NUMBER, STRING, type Type } from "../../values/type.ts";
import { fieldOf, specOf } from "./builder.ts";
import type { Check, Rule } from "./check-types.ts";
import { dottedNameAmong, nameAmong, snakeCase } from "./names.ts";
import { copyOf, DefinitionError, type Kind, type Omits, type Spec } from "./spec.ts";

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

/** What the parts of one attribute have in common. */
interface Parent extends Pick<Attribute, "form" | "inType" | "configurable" | "sensitive" | "writeOnly"> {
  /** How deep they lie, and what they are to it. */
  readonly depth: number;
  readonly role: "root" | "member" | "choice" | "element";
  /** Their builders, which their rules may name. */
  readonly siblings: object | undefined;
}

type Draft = { -readonly [Field in keyof Spec]: Spec[Field] };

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

const OUTSIDE: Parent = {
  form: "block",
  inType: false,
  configurable: true,
  sensitive: false,
  writeOnly: false,
  depth: 0,
  role: "root",
  siblings: undefined,
};

function addTraits(holds: Record<Trait, boolean>, inner: Attribute["holds"]): void {
  holds.computed ||= inner.computed;
  holds.computedBlock ||= inner.computedBlock;
  holds.sensitive ||= inner.sensitive;
  holds.writeOnly ||= inner.writeOnly;
  holds.replace ||= inner.replace;
  holds.equivalent ||= inner.equivalent;
  holds.unreadable ||= inner.unreadable;
  holds.reset ||= inner.reset;
}

/**
 * Places every builder of a schema. The result is an object attribute that stands for the whole block. Users wait for
 * this on every command, for each attribute of each type, so it makes few objects.
 */
export function resolveSchema(schema: object, usage: Usage, subject: string, omits?: Omits): Attribute {
  const storesDefaults = usage === "resource" || usage === "data" || usage === "ephemeral";

  function part(given: unknown, key: string, path: Path, parent: Parent): Attribute {
    const spec = specOf(given);
    if (spec && parent.depth <= MAX_DEPTH) return resolve(spec, key, path, parent);
    const problem =
      parent.depth > MAX_DEPTH
        ? `nested more than ${MAX_DEPTH} levels deep. Flatten it, or use t.json().`
        : `not a builder. ${typeof given === "function" ? "Call it, as in t.string()." : "Use t.string(), t.object({…}) or another type from `t`."}`;
    throw new DefinitionError(subject, [`${formatPath(path.slice(0, 12))}: ${problem}`]);
  }

  function membersOf(kind: Kind, builders: object, path: Path, parent: Parent): Map<string, Attribute> {
    // The objects that a function takes and gives are data, whose members may have any name.
    const keepsKeys = usage === "function" && parent.depth > 1;
    const members = new Map<string, Attribute>();
    for (const key of Object.keys(builders)) {
      const given = (builders as Record<string, unknown>)[key];
      const name = kind === "tuple" ? key : (fieldOf(given, "name") ?? (keepsKeys ? key : snakeCase(key)));
      const at = [...path, kind === "tuple" ? Number(name) : name];
      const twin = members.get(name)?.key;
      if (twin !== undefined) {
        const problem = `the keys "${twin}" and "${key}" both give this name. Give one another with .named().`;
        throw new DefinitionError(subject, [`${formatPath(at)}: ${problem}`]);
      }
      members.set(name, part(given, key, at, parent));
    }
    return members;
  }

  /** `spec` is a copy of its own, which this adjusts to its place. */
  function resolve(spec: Draft, key: string, path: Path, parent: Parent): Attribute {
    if (usage !== "function") useNames(spec, parent.siblings);
    const { kind } = spec;
    const { role } = parent;
    const inType = parent.form === "plain";
    const structured = usage !== "function" && (isObjectKind(kind) || isObjectKind(fieldOf(spec.element, "kind")));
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
    const holds = {
      computed,
      computedBlock: Boolean(spec.block && spec.computed),
      sensitive,
      writeOnly,
      replace: Boolean(spec.replace),
      equivalent: Boolean(spec.equivalent),
      unreadable,
      reset: Boolean(spec.resetWhenUnset),
    };

    let element: Attribute | undefined;
    let members = NO_MEMBERS;
    const isCollection = kind === "list" || kind === "set" || kind === "map";
    if (isCollection || spec.members) {
      const self: Parent = {
        form,
        inType,
        configurable,
        sensitive,
        writeOnly,
        depth: parent.depth + 1,
        role: isCollection ? "element" : kind === "union" ? "choice" : "member",
        siblings: spec.members,
      };
      if (spec.members) members = membersOf(kind, spec.members, path, self);
      else element = part(spec.element, key, path, self);
      if (element) addTraits(holds, element.holds);
      else for (const member of members.values()) addTraits(holds, member.holds);
    }
    // Two values with one API form are equivalent, which comparisons look into wherever there is a predicate.
    if (spec.convert && !spec.equivalent && !holds.writeOnly) {
      spec.equivalent = () => false;
      holds.equivalent = true;
    }
    const type = typeOf(kind, form, element, members);
    return {
      spec,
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

  return resolve(copyOf({ kind: "object", members: schema }), "", [], OUTSIDE);
}

/** Puts Terraform's name for each key that the spec mentions. */
function useNames(spec: Draft, siblings: object | undefined): void {
  if (spec.key !== undefined) spec.key = nameAmong(fieldOf(spec.element, "members"), spec.key);
  if (!spec.checks) return;
  const named = (check: Check<unknown>): Check<unknown> =>
    (Object(check) as Rule<unknown>)["~named"]?.((key) => dottedNameAmong(siblings, key)) ?? check;
  spec.checks = spec.checks.map(named);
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
  const attributes = new Map<string, Type>();
  const optional: string[] = [];
  members.forEach((member, name) => {
    attributes.set(name, member.type);
    if (member.optional || !member.configurable) optional.push(name);
  });
  return { kind: "object", attributes, optional };
}
