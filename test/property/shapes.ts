import { t } from "terrabun";
import type { Dice } from "./dice.ts";
import { meaning } from "./meaning.ts";
import { randomValue } from "./values.ts";

/** The tests' own description of an attribute, so that what they expect owes nothing to the code under test. */
export interface Shape {
  kind: string;
  element?: Shape;
  members?: Record<string, Shape>;
  presence?: "optional" | "default" | "computed" | "either";
  fallback?: unknown;
  stable?: boolean;
  replace?: boolean;
  writeOnly?: boolean;
  unreadable?: boolean;
  reset?: boolean;
  /** Its replacement waits for a value that is unknown. */
  patient?: boolean;
  /** An optional number or bool of an API that omits zeros. */
  zeroIsUnset?: boolean;
  /** Of the root alone. */
  omits?: "defaults" | "zeros";
  /** Case makes no difference anywhere inside it, by an `.equivalent()` on this very attribute. */
  caseless?: boolean;
  key?: string;
  block?: "block" | "group";
  /** A dynamic value among the elements of a nested attribute, which must all have one type. */
  uniform?: boolean;
}

/** What Terraform allows at some place in a schema. */
interface Place {
  depth: number;
  protocol: 5 | 6;
  blocks: boolean;
  flags: boolean;
  inSet?: boolean;
  inCollection?: boolean;
  noDynamic?: boolean;
  noWriteOnly?: boolean;
  readOnly?: boolean;
}

const SCALARS = ["string", "string", "int", "bool", "json", "number", "dynamic"];
const CONTAINERS = ["object", "list", "set", "map", "list", "set", "tuple", "union"];

export const partsOf = (shape: Shape): Shape[] =>
  shape.element ? [shape.element] : Object.values(shape.members ?? {});
export const holds = (shape: Shape, test: (shape: Shape) => unknown): boolean =>
  Boolean(test(shape)) || partsOf(shape).some((part) => holds(part, test));

export const randomSchema = (dice: Dice, protocol: 5 | 6, noWriteOnly = false): Shape => ({
  kind: "object",
  block: "block",
  members: {
    id: { kind: "string", presence: "computed", stable: true },
    ...members(dice, { depth: 0, protocol, blocks: true, flags: true, noWriteOnly }),
  },
});

/** Adds what bears on plans over time. These are drawn last, so a seed gives the same schema with and without them. */
export function withHistory(dice: Dice, root: Shape): Shape {
  const visit = (parent: Shape, anonymous: boolean, compared: boolean): void => {
    for (const [name, shape] of Object.entries(parent.members ?? { element: parent.element })) {
      if (!shape || shape.presence === "computed" || shape.writeOnly) continue;
      const plain = parent.kind === "object" && name !== "k" && !anonymous && !compared;
      if (plain && shape.presence === "either") shape.reset = dice.chance(50);
      else if (plain && partsOf(shape).length === 0) shape.unreadable = dice.chance(20);
      shape.patient = shape.replace && dice.chance(50);
      const filled = shape.presence === "either" || shape.presence === "default";
      visit(shape, anonymous || (shape.kind === "set" && !shape.key), compared || filled || Boolean(shape.caseless));
    }
  };
  visit(root, false, false);
  root.omits = dice.pick([undefined, "defaults", "zeros"]);
  const markZeros = (shape: Shape): void => {
    shape.zeroIsUnset = shape.presence === "optional" && ["bool", "int", "number"].includes(shape.kind);
    partsOf(shape).forEach(markZeros);
  };
  if (root.omits === "zeros") markZeros(root);
  return root;
}

function members(dice: Dice, place: Place): Record<string, Shape> {
  return Object.fromEntries(["a", "b", "c"].slice(dice.below(3)).map((name) => [name, member(dice, place)]));
}

function member(dice: Dice, place: Place): Shape {
  const presence = dice.pick([
    undefined,
    "optional",
    "optional",
    "default",
    ...(place.flags ? ["computed", "either"] : []),
  ]);
  if (presence === "computed") {
    const shape = type(dice, { ...place, depth: place.depth + 1, blocks: false, flags: false, readOnly: true });
    return { ...shape, presence, stable: dice.chance(50) };
  }
  // In a set, what the API chooses must be unlike anything configured, or two elements would become one.
  if (presence === "either" && place.inSet) return { kind: "string", presence, stable: dice.chance(50) };

  const filled = presence === "default" || presence === "either";
  const shape = type(dice, { ...place, blocks: place.blocks && !filled, noWriteOnly: place.noWriteOnly || filled });
  // Protocol 5 cannot store a default inside a nested attribute, and 6 would store it.
  shape.presence =
    presence === "default" && (place.readOnly || (place.protocol === 5 && !place.flags)) ? "optional" : presence;
  if (shape.presence === "default") shape.fallback = randomValue(dice, shape);
  if (presence === "either") shape.stable = dice.chance(50);
  if (!filled && place.flags && !place.inSet && !place.noWriteOnly && shape.kind === "string" && dice.chance(15)) {
    return { kind: "string", presence, writeOnly: true };
  }
  return { ...shape, replace: dice.chance(10) };
}

function type(dice: Dice, place: Place): Shape {
  const shape = place.depth < 3 && dice.chance(70 - 20 * place.depth) ? container(dice, place) : scalar(dice, place);
  const comparable = shape.kind === "string" || (partsOf(shape).length > 0 && !holds(shape, (part) => part.writeOnly));
  return { ...shape, caseless: comparable && dice.chance(shape.kind === "string" ? 30 : 10) };
}

function scalar(dice: Dice, place: Place): Shape {
  const kind = dice.pick(SCALARS);
  if (kind !== "dynamic") return { kind };
  return place.inSet || place.noDynamic ? { kind: "string" } : { kind, uniform: place.inCollection };
}

function container(dice: Dice, place: Place): Shape {
  const kind = dice.pick(CONTAINERS);
  const collection = ["list", "set", "map"].includes(kind);
  const structured = kind !== "tuple" && (!collection || dice.chance(75));
  const block = structured && place.blocks && dice.chance(50) ? "block" : undefined;
  const inside: Place = {
    ...place,
    depth: place.depth + 1,
    blocks: Boolean(block),
    flags: place.flags && structured && (Boolean(block) || place.protocol === 6),
    inSet: place.inSet || kind === "set",
    noDynamic: place.inCollection,
    inCollection: place.inCollection || (collection && !block),
  };
  if (kind === "tuple") return { kind, members: { 0: type(dice, inside), 1: type(dice, inside) } };
  if (kind === "union") {
    const choice = (): Shape => type(dice, { ...inside, blocks: false, noWriteOnly: true });
    return { kind, block, members: { x: choice(), y: choice() } };
  }
  if (kind === "object") return { kind, block: block && dice.pick(["block", "group"]), members: members(dice, inside) };
  if (!structured) return { kind, element: type(dice, inside) };

  const key = kind !== "map" && dice.chance(50) ? "k" : undefined;
  const keyed = key && { k: { kind: "string", caseless: dice.chance(30) } };
  const element: Shape = { kind: "object", members: { ...keyed, ...members(dice, inside) } };
  element.caseless = !holds(element, (part) => part.writeOnly) && dice.chance(10);
  return { kind, block, key, element };
}

export const schemaOf = ({ members = {} }: Shape) =>
  Object.fromEntries(Object.entries(members).map(([name, shape]) => [name, builderOf(shape)]));

function builderOf(shape: Shape) {
  const { kind, element, presence } = shape;
  const inside = element ? builderOf(element) : kind === "tuple" ? Object.values(schemaOf(shape)) : schemaOf(shape);
  let builder = t[kind](inside);
  if (presence === "optional" || presence === "either") builder = builder.optional();
  if (presence === "computed" || presence === "either") builder = builder.computed();
  if (presence === "default") builder = builder.default(shape.fallback);
  if (shape.stable) builder = builder.stable();
  if (shape.replace) builder = builder.requiresReplace(undefined, shape.patient ? { ifUnknown: "update" } : {});
  if (shape.unreadable) builder = builder.unreadable();
  if (shape.reset) builder = builder.resetWhenUnset();
  if (shape.writeOnly) builder = builder.writeOnly();
  if (shape.key) builder = builder.keyedBy(shape.key);
  if (shape.block) builder = builder.block(shape.block === "group" ? "group" : undefined);
  const exactly = (value: unknown) =>
    meaning({ ...shape, presence: undefined }, value, { chosen: true, ordered: true });
  return shape.caseless ? builder.equivalent((a, b) => exactly(a) === exactly(b)) : builder;
}
