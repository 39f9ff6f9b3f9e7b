/**
 * Turns a schema of builders into a tree of attributes.
 *
 * Users wait for this on every command, for each attribute of each type. So it makes few objects, and gives them all
 * one shape.
 */
import { formatPath, MAX_DEPTH, type Path } from "../../values/path.ts";
import { BOOL, DYNAMIC, holdsDynamic, NUMBER, STRING, type Type } from "../../values/type.ts";
import { type Attribute, type Form, isObjectKind, type Traits, type Usage } from "./attribute.ts";
import { fieldOf, specOf } from "./builder.ts";
import type { Check, Rule } from "./check-types.ts";
import { dottedNameAmong, nameAmong, snakeCase } from "./names.ts";
import { copyOf, DefinitionError, type Kind, type Omits, type Spec } from "./spec.ts";

/** What is the same for every attribute of one schema. */
interface SchemaSettings {
  readonly usage: Usage;
  /** Names the schema in errors. */
  readonly subject: string;
  readonly omits: Omits | undefined;
}

/** Where the parts of one attribute stand, and what they inherit from it. */
interface Place {
  readonly schema: SchemaSettings;
  readonly depth: number;
  /** What the parts are to their parent. A choice is a member of a union. */
  readonly role: "root" | "member" | "choice" | "element";
  /** The builders of all the parts, which the rules of each may name. */
  readonly siblings: object | undefined;
  readonly form: Form;
  readonly configurable: boolean;
  readonly sensitive: boolean;
  readonly writeOnly: boolean;
}

type Mutable<T> = { -readonly [Field in keyof T]: T[Field] };

const NO_MEMBERS = new Map<string, Attribute>();

/** Places every builder of a schema. The result is an object attribute that stands for the whole block. */
export function resolveSchema(members: object, usage: Usage, subject: string, omits?: Omits): Attribute {
  const outside: Place = {
    schema: { usage, subject, omits },
    depth: 0,
    role: "root",
    siblings: undefined,
    form: "block",
    configurable: true,
    sensitive: false,
    writeOnly: false,
  };
  return resolve(copyOf({ kind: "object", members }), "", [], outside);
}

/** `spec` is a copy of the builder's, so it may be adjusted to its place. */
function resolve(spec: Mutable<Spec>, key: string, path: Path, place: Place): Attribute {
  if (place.schema.usage !== "function") useNames(spec, place.siblings);
  const attribute = withoutParts(spec, key, path, place);
  const holds: Traits = attribute.holds;

  if (spec.members) {
    attribute.members = resolveMembers(attribute, spec.members, placeInside(attribute, place));
    for (const member of attribute.members.values()) addTraits(holds, member.holds);
  } else if (isCollectionKind(spec.kind)) {
    attribute.element = resolveBuilder(spec.element, key, path, placeInside(attribute, place));
    addTraits(holds, attribute.element.holds);
  }

  // Two values with one API form are equivalent. That cannot be told if a part of them is never stored.
  if (spec.convert && !holds.writeOnly) {
    attribute.hasEquivalents = true;
    holds.equivalent = true;
  }
  attribute.type = typeOf(attribute);
  return attribute;
}

/** The attribute as far as its own spec and its place decide it. Its parts and its type are still to be filled in. */
function withoutParts(spec: Spec, key: string, path: Path, place: Place): Mutable<Attribute> {
  const { usage, omits } = place.schema;
  const inType = place.form === "plain";
  const isElement = place.role === "element";
  const writeOnly = place.writeOnly || Boolean(spec.writeOnly);
  const sensitive = place.sensitive || Boolean(spec.sensitive);
  const unreadable = usage === "resource" && Boolean(spec.unreadable);
  const hasEquivalents = Boolean(spec.equivalent);
  const providerDefault = spec.providerDefault !== undefined;
  const computedOnly = spec.computed && !spec.optional && !spec.default && !providerDefault;

  // To store a default, the provider must plan it. Terraform allows that only for an attribute with flags of its own.
  const mayBePlanned = hasResult(usage) && !inType && !isElement && !writeOnly;
  const impliedDefault = Boolean(spec.default) && !mayBePlanned;
  const storedDefault = Boolean(spec.default) && mayBePlanned;
  const computed = Boolean(spec.computed) || storedDefault || providerDefault;
  const hasFallback = Boolean(spec.default || spec.env) || providerDefault;

  return {
    spec,
    kind: spec.kind,
    key,
    path,
    type: DYNAMIC,
    element: undefined,
    members: NO_MEMBERS,
    form: formOf(spec, place),
    inType,
    isElement,
    configurable: place.configurable && !computedOnly,
    optional: Boolean(spec.optional) || hasFallback || place.role === "choice",
    computed,
    impliedDefault,
    sensitive,
    writeOnly,
    unreadable,
    hasEquivalents,
    omits,
    holds: {
      computed,
      computedBlock: Boolean(spec.block && spec.computed),
      sensitive,
      writeOnly,
      replace: Boolean(spec.replace),
      equivalent: hasEquivalents,
      unreadable,
      reset: Boolean(spec.resetWhenUnset),
      providerDefault,
    },
  };
}

/** Whether the provider answers such a block with values of its own. */
const hasResult = (usage: Usage): boolean => usage === "resource" || usage === "data" || usage === "ephemeral";

const isCollectionKind = (kind: Kind): kind is "list" | "set" | "map" =>
  kind === "list" || kind === "set" || kind === "map";

function formOf(spec: Spec, place: Place): Form {
  // Elements have the form of their collection, and all that lies inside a type is part of that type.
  if (place.role === "element" || place.form === "plain") return place.form;
  if (place.role === "root" || spec.block) return "block";
  // Functions have only types.
  if (place.schema.usage === "function") return "plain";
  const hasMembers = isObjectKind(spec.kind) || isObjectKind(fieldOf(spec.element, "kind"));
  return hasMembers ? "nested" : "plain";
}

function roleOfParts(kind: Kind): Place["role"] {
  if (isCollectionKind(kind)) return "element";
  return kind === "union" ? "choice" : "member";
}

function placeInside(parent: Attribute, outer: Place): Place {
  return {
    schema: outer.schema,
    depth: outer.depth + 1,
    role: roleOfParts(parent.kind),
    siblings: parent.spec.members,
    form: parent.form,
    configurable: parent.configurable,
    sensitive: parent.sensitive,
    writeOnly: parent.writeOnly,
  };
}

function mistake(place: Place, path: Path, problem: string): DefinitionError {
  return new DefinitionError(place.schema.subject, [`${formatPath(path.slice(0, 12))}: ${problem}`]);
}

/** `given` is whatever the author wrote there, since Bun runs TypeScript without checking it. */
function resolveBuilder(given: unknown, key: string, path: Path, place: Place): Attribute {
  if (place.depth > MAX_DEPTH) {
    throw mistake(place, path, `nested more than ${MAX_DEPTH} levels deep. Flatten it, or use t.json().`);
  }
  const spec = specOf(given);
  if (spec) return resolve(spec, key, path, place);
  if (typeof given === "function") throw mistake(place, path, "not a builder. Call it, as in t.string().");
  throw mistake(place, path, "not a builder. Use t.string(), t.object({…}) or another type from `t`.");
}

function resolveMembers(parent: Attribute, builders: object, place: Place): Map<string, Attribute> {
  const isTuple = parent.kind === "tuple";
  const members = new Map<string, Attribute>();
  for (const key of Object.keys(builders)) {
    const given = (builders as Record<string, unknown>)[key];
    const name = isTuple ? key : memberName(given, key, place);
    const path = [...parent.path, isTuple ? Number(name) : name];
    const rival = members.get(name);
    if (rival) {
      const problem = `the keys "${rival.key}" and "${key}" both give this name. Give one another with .named().`;
      throw mistake(place, path, problem);
    }
    members.set(name, resolveBuilder(given, key, path, place));
  }
  return members;
}

function memberName(given: unknown, key: string, place: Place): string {
  const chosen = fieldOf(given, "name");
  if (chosen !== undefined) return chosen;
  // The objects that a function takes and gives are data, whose members may have any name.
  const isData = place.schema.usage === "function" && place.depth > 1;
  return isData ? key : snakeCase(key);
}

/** Written out, since a loop over the names would be several times as slow. */
function addTraits(holds: Traits, inner: Readonly<Traits>): void {
  holds.computed ||= inner.computed;
  holds.computedBlock ||= inner.computedBlock;
  holds.sensitive ||= inner.sensitive;
  holds.writeOnly ||= inner.writeOnly;
  holds.replace ||= inner.replace;
  holds.equivalent ||= inner.equivalent;
  holds.unreadable ||= inner.unreadable;
  holds.reset ||= inner.reset;
  holds.providerDefault ||= inner.providerDefault;
}

/** Puts Terraform's name for each key that the spec mentions. */
function useNames(spec: Mutable<Spec>, siblings: object | undefined): void {
  if (spec.key !== undefined) spec.key = nameAmong(fieldOf(spec.element, "members"), spec.key);
  if (spec.stable?.unless) {
    spec.stable = { unless: spec.stable.unless.map((key) => dottedNameAmong(siblings, key)) };
  }
  if (spec.checks) spec.checks = spec.checks.map((check) => checkInNames(check, siblings));
}

function checkInNames(check: Check<unknown>, siblings: object | undefined): Check<unknown> {
  const rule: Rule<unknown> = Object(check);
  return rule["~named"]?.((key) => dottedNameAmong(siblings, key)) ?? check;
}

function typeOf({ kind, form, element, members }: Attribute): Type {
  switch (kind) {
    case "string":
    case "enum":
    case "json":
      return STRING;
    case "bool":
      return BOOL;
    case "dynamic":
      return DYNAMIC;
    case "list":
    case "set":
    case "map": {
      const elementType = element?.type ?? DYNAMIC;
      // Blocks whose dynamic values differ in type cannot share a list, so Terraform sends those as a tuple.
      return { kind, element: elementType, boxed: form === "block" && holdsDynamic(elementType) };
    }
    case "tuple":
      return { kind, elements: Array.from(members.values(), ({ type }) => type) };
    case "object":
    case "union":
      return objectType(members);
    default:
      return NUMBER;
  }
}

function objectType(members: Attribute["members"]): Type {
  const attributes = new Map<string, Type>();
  const optional: string[] = [];
  members.forEach((member, name) => {
    attributes.set(name, member.type);
    if (member.optional || !member.configurable) optional.push(name);
  });
  return { kind: "object", attributes, optional };
}
