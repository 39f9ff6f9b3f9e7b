/**
 * Makes attributes of what the create takes, the update takes and the read returns. The three are walked together,
 * and wherever they leave doubt, the choice is the one that causes no diff and loses nothing.
 */
import { snakeCase } from "../../schema/define/names.ts";
import { ANY, either, isScalar, merged, type Shape } from "../read/shape.ts";
import { type Union, unionOf } from "./choices.ts";
import type { Field, FieldType } from "./field.ts";
import { fits } from "./fits.ts";
import type { Guesses } from "./guesses.ts";
import { namesFor } from "./naming.ts";
import { opening } from "./prose.ts";
import { scalarType, soundLimits } from "./scalars.ts";
import { isPassword, isSecret } from "./secrets.ts";

/** One value, in each of the three messages that has it. */
export interface Sides {
  readonly create?: Shape | undefined;
  readonly update?: Shape | undefined;
  readonly reply?: Shape | undefined;
}

export interface Place {
  /** Terraform's names, from the resource's own. */
  readonly path: readonly string[];
  /** The structures around it, in which recursion shows. */
  readonly around: readonly string[];
  /** Whether it lies inside a collection of collections, where nothing can be computed. */
  readonly flagless: boolean;
  /** Whether it lies inside a value that the API alone sets. */
  readonly inResult: boolean;
  /** Whether an update sends the object that has it, so that what the update lacks forces a replacement. */
  readonly updated: boolean;
  /** Whether replies have the object that has it. */
  readonly read: boolean;
  readonly limits: { readonly depth: number; attributesLeft: number };
  readonly guesses: Guesses;
}

/** The walk has made more attributes than it may. It is tried again with less depth. */
export class TooLarge extends Error {}

const SAYS_READ_ONLY = /^\W*(?:output[ -]only|read[ -]?only)[.:\])]|\bassigned by the server\b|\(read[ -]?only\)/i;

const SAYS_WRITE_ONLY =
  /^\W*(?:input|write)[ -]only[.:\])]|\(write[ -]?only\)|\bnever returned\.|must not be sent by the server/i;

const shown = ({ path }: Place): string => path.slice(1).join(".");

const isFreeForm = (shape: Shape): boolean =>
  shape.kind === "any" ||
  (shape.kind === "object" && shape.members().size === 0 && (shape.element()?.kind ?? "any") === "any");

/** Whether a reply's value can be taken for what was sent. */
function echoes(sent: Shape, replied: Shape, depth = 0): boolean {
  const [a, b] = [merged(sent), merged(replied)];
  const family = ({ kind }: Shape): string => (kind === "integer" ? "number" : kind);
  if (a.kind === "any" && sent.kind === "choice" && b.kind !== "any") return false;
  if (a.kind === "any" || b.kind === "any" || depth > 3) return true;
  if (family(a) !== family(b)) return false;
  if (a.kind === "object" && a.members().size + b.members().size > 0) return true;
  return isScalar(a) || echoes(a.element() ?? ANY, b.element() ?? ANY, depth + 1);
}

function unionType(union: Union, sides: Sides, place: Place): FieldType {
  const counterpart = (key: string, shape: Shape | undefined): Shape | undefined => {
    if (shape?.kind !== "choice") return shape;
    const other = unionOf(shape);
    const { kind } = union.variants.get(key) ?? ANY;
    return (
      other?.variants.get(key) ??
      either(shape.variants.map((one) => one.shape).filter((one) => merged(one).kind === kind))
    );
  };
  const names = namesFor([...union.variants.keys()]);
  const fields = Array.from(union.variants, ([key, shape]): Field => {
    const name = names.get(key) ?? key;
    const own = {
      create: counterpart(key, sides.create),
      update: counterpart(key, sides.update),
      reply: counterpart(key, sides.reply),
    };
    const inner = { ...place, path: [...place.path, name] };
    const type: FieldType =
      union.tag === undefined ? typeOf(own, inner) : { kind: "object", fields: fieldsOf(own, inner, union.tag) };
    return {
      key,
      name,
      type,
      presence: "required",
      examples: [],
      deprecated: Boolean(shape.deprecated) && !place.inResult,
    };
  });
  return { kind: "union", fields, tag: union.tag };
}

function collectionType(shape: Shape, sides: Sides, place: Place, isElement: boolean): FieldType | undefined {
  const of = (side: Shape | undefined): Shape | undefined => side && (merged(side).element() ?? ANY);
  const inner = { create: of(sides.create), update: of(sides.update), reply: of(sides.reply) };
  const element = typeOf(inner, { ...place, flagless: place.flagless || isElement }, true);
  if (element.kind === "json") return undefined;
  const kind = shape.kind === "object" ? "map" : shape.unique && isScalar(shape.element() ?? ANY) ? "set" : "list";
  const nullableElement = kind !== "map" && Boolean(inner.reply?.nullable);
  return { kind, element, nullableElement, limits: place.inResult ? {} : soundLimits(shape.limits) };
}

function typeOf(sides: Sides, outer: Place, isElement = false): FieldType {
  const { create, update, reply } = sides;
  const sent = create ?? update;
  // A request that says nothing of a value takes what the reply describes.
  if (sent && reply && isFreeForm(sent) && !isFreeForm(reply)) {
    return typeOf({ create: create && reply, update: update && reply, reply }, outer, isElement);
  }
  const given = sent ?? reply ?? ANY;
  // Terraform's support for dynamic values inside others is too thin to rely on.
  const untyped = (why?: string): FieldType => {
    if (why) outer.guesses.add(why, shown(outer));
    return { kind: outer.path.length === 2 && !isElement ? "dynamic" : "json" };
  };
  if (isScalar(given)) {
    const widened = given.kind === "integer" && reply?.kind === "number" ? { ...given, kind: reply.kind } : given;
    const choices =
      given.choices && update?.choices ? [...new Set([...given.choices, ...update.choices])] : given.choices;
    if (given.limits.pattern && !soundLimits(given.limits).pattern && !outer.inResult) {
      outer.guesses.add("Not checked against a pattern that JavaScript reads otherwise", shown(outer));
    }
    return scalarType({ ...widened, choices, format: given.format ?? reply?.format }, !outer.inResult);
  }
  if (isFreeForm(given)) return untyped();
  if (given.identity && outer.around.includes(given.identity)) return untyped("Untyped, where the schema recurs");
  if (outer.path.length > outer.limits.depth + 1 || outer.around.length > 3 * outer.limits.depth + 3) {
    return untyped("Untyped, where the schema is too deep or too large");
  }
  const place = { ...outer, around: [...outer.around, given.identity] };
  const union = given.kind === "choice" ? unionOf(given) : undefined;
  if (union) return unionType(union, sides, place);
  const shape = merged(given);
  if (isFreeForm(shape)) return untyped("Untyped, since its alternatives have no type in common");
  if (given.kind === "choice" && shape.kind === "object") {
    place.guesses.add("One object for all alternatives, since a reply would not show which it is", shown(place));
  }
  if (shape.kind === "object" && shape.members().size > 0) {
    const fields = fieldsOf(sides, place);
    return fields.length > 0 ? { kind: "object", fields } : untyped();
  }
  return collectionType(shape, sides, place, isElement) ?? untyped();
}

/** What one object's three sides say of a member. */
export interface Member extends Sides {
  readonly required: boolean;
}

/** What a request takes of an object, and what a reply has. */
export const takenBy = (shape: Shape | undefined): Map<string, Shape> =>
  new Map(
    [...merged(shape ?? ANY).members()].filter(
      ([, one]) => !one.readOnly && !SAYS_READ_ONLY.test(one.description ?? ""),
    ),
  );

export const givenBy = (shape: Shape | undefined): Map<string, Shape> =>
  new Map(
    [...merged(shape ?? ANY).members()].filter(
      ([, one]) => !one.writeOnly && !SAYS_WRITE_ONLY.test(one.description ?? ""),
    ),
  );

function fieldsOf(sides: Sides, outer: Place, tag?: string): Field[] {
  const sent = sides.create ?? sides.update;
  // A side that does not describe the object is taken to be like the one that does.
  const described = (side: Shape | undefined): Shape | undefined => (side && isFreeForm(merged(side)) ? sent : side);
  const [create, update, reply] = [
    takenBy(sides.create),
    takenBy(described(sides.update)),
    givenBy(described(sides.reply)),
  ];
  const place = { ...outer, updated: outer.updated && Boolean(sides.update), read: outer.read && Boolean(sides.reply) };
  const keys = [...new Set([...create.keys(), ...update.keys(), ...reply.keys()])].filter(
    (key) =>
      key !== tag && key !== "__proto__" && (place.inResult || !place.flagless || create.has(key) || update.has(key)),
  );
  const names = namesFor(keys);
  const { required } = merged(sent ?? ANY);
  return keys.map((key) => {
    const member = {
      create: create.get(key),
      update: update.get(key),
      reply: reply.get(key),
      required: required.has(key),
    };
    return fieldOf(key, names.get(key) ?? key, member, place);
  });
}

export function fieldOf(key: string, name: string, member: Member, outer: Place): Field {
  if (--outer.limits.attributesLeft < 0) throw new TooLarge();
  const sent = member.create ?? member.update;
  const shape = sent ?? member.reply ?? ANY;
  const place = { ...outer, path: [...outer.path, name], inResult: !sent };
  const guess = (text: string): void => place.guesses.add(text, shown(place));

  const sensitive = [sent, member.reply].some((side) => side && isSecret(key, side, outer.path.at(-1) ?? ""));
  if (sensitive && shape.format !== "password") guess("Sensitive, by name");
  if (name !== snakeCase(key)) guess("Renamed, since the name is reserved, taken or not valid");
  const common = {
    key,
    name,
    sensitive,
    description: opening(shape.description ?? member.reply?.description),
    examples: [
      ...shape.examples,
      ...(member.reply?.examples ?? []),
      ...(shape.default === undefined ? [] : [shape.default]),
    ],
  };
  if (!sent) {
    const presence = outer.inResult ? "optional" : "computed";
    return { ...common, type: typeOf(member, place), presence, stable: sensitive && !outer.inResult };
  }

  const echoed = member.reply && echoes(sent, member.reply) && !isPassword(key, sent);
  if (outer.read && !echoed)
    guess(
      member.reply
        ? `Unreadable, since ${sensitive ? "no API returns a password" : "replies have another type"}`
        : "Unreadable, since replies lack it",
    );
  const replaces = outer.updated && !member.update;
  if (replaces) guess("Forces replacement, since the update does not take it");
  const update = member.update && (!member.create || echoes(member.create, member.update)) ? member.update : undefined;
  const type = typeOf({ create: member.create, update, reply: echoed ? member.reply : undefined }, place);
  const field = { ...common, type, replaces, deprecated: Boolean(sent.deprecated), unreadable: outer.read && !echoed };

  // A default that is wrong for an imported object must not replace it.
  const defaulted = echoed && member.create && outer.updated && !replaces && !sensitive && !place.flagless;
  if (defaulted && fits(type, sent.default)) return { ...field, presence: "default", default: sent.default };
  if (member.required) return { ...field, presence: "required" };
  if (!echoed || place.flagless) return { ...field, presence: "optional" };
  return { ...field, presence: "open", stable: sensitive || replaces };
}
