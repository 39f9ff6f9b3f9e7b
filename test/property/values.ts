import type { Dice } from "./dice.ts";
import { meaning } from "./meaning.ts";
import { holds, partsOf, type Shape } from "./shapes.ts";

// Few choices, so that values often coincide.
const SCALARS: Record<string, unknown[]> = {
  string: ["a", "B", "c", "D", ""],
  int: [0, 1, 2],
  number: [0, 0.1, 1e30],
  bool: [false, true],
  json: ['{"n":1}', '{ "n": 2 }', "[ ]"],
  dynamic: ["s", 1, ["s", 1], { p: true, q: ["s"] }],
};

/** A value that Terraform will know only during apply. */
export class Later {
  constructor(readonly value: unknown) {}
}

/** A copy of an object, tuple or collection with each part that is there replaced. */
export function mapParts(shape: Shape, value: unknown, change: (shape: Shape, item: unknown, key: string) => unknown) {
  if (value == null || partsOf(shape).length === 0) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    key,
    change(shape.element ?? shape.members[key], item, key),
  ]);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** A valid configuration for the shape, as plain data. */
export function randomValue(dice: Dice, shape: Shape): unknown {
  const { kind, element, members } = shape;
  if (element) {
    const items = Array.from({ length: dice.below(4) }, () => randomValue(dice, element));
    return kind === "map" ? Object.fromEntries(items.map((item, at) => [`m${at}`, item])) : distinct(shape, items);
  }
  if (!members) return dice.pick(shape.uniform ? ["s", "t"] : SCALARS[kind]);
  if (kind === "tuple") return partsOf(shape).map((part) => randomValue(dice, part));
  const names = kind === "union" ? [dice.pick(["x", "y"])] : Object.keys(members);
  return Object.fromEntries(names.map((name) => [name, randomMember(dice, members[name])]));
}

function randomMember(dice: Dice, shape: Shape): unknown {
  // A group that is left out still needs its required members.
  const omissible = shape.presence && shape.block !== "group";
  return shape.presence === "computed" || (omissible && !dice.chance(60)) ? null : randomValue(dice, shape);
}

/** Drops the elements that an API could not tell from an earlier one. */
function distinct({ kind, key, element }: Shape, items: unknown[]): unknown[] {
  if (kind !== "set" && !key) return items;
  const reading = { caseless: true, chosen: true, blurred: true };
  const identity = (item) => (key ? item[key].toLowerCase() : meaning(element, item, reading));
  return [...Map.groupBy(items, identity).values()].map(([first]) => first);
}

/** The configuration with a few things changed, added, removed or moved. */
export function edited(dice: Dice, shape: Shape, value: unknown): unknown {
  if (shape.kind === "union" && value !== null && dice.chance(20)) return randomValue(dice, shape);
  const parts = mapParts(shape, value, (part, item) =>
    dice.chance(12) ? randomMember(dice, part) : edited(dice, part, item),
  );
  if (!shape.element || parts === null) return parts;
  const added = dice.chance(25) ? [randomValue(dice, shape.element)] : [];
  const from = dice.chance(20) ? 1 : 0;
  if (!Array.isArray(parts))
    return Object.fromEntries([...Object.entries(parts).slice(from), ...added.map((item) => ["new", item])]);
  const items = [...added, ...parts.slice(from)];
  return distinct(shape, dice.chance(25) ? dice.shuffle(items) : items);
}

/** The same configuration in other words. With `moving`, keyed lists are shuffled too. */
export function respelled(dice: Dice, shape: Shape, value: unknown, moving: boolean, caseless = false): unknown {
  if (value === null) return null;
  const folds = caseless || Boolean(shape.caseless);
  if (shape.kind === "json") return JSON.stringify(JSON.parse(value), null, dice.below(2));
  if (shape.kind === "string" && folds) return dice.chance(50) ? value.toUpperCase() : value.toLowerCase();
  // Moved elements are known by their key's own comparison, not by one around them.
  const parts = mapParts(shape, value, (part, item) => respelled(dice, part, item, moving, folds && !moving));
  return shape.kind === "set" || (moving && shape.key) ? dice.shuffle(parts) : parts;
}

const hasSpellings = (shape: Shape): boolean =>
  holds(shape, (part) => part.caseless || part.kind === "json" || part.presence === "default");

/** The configuration with some of its values not known yet. */
export function withUnknowns(dice: Dice, shape: Shape, value: unknown, inBlocks = false): unknown {
  // A value that is partly unknown and partly respelled is the one thing that cannot be planned the same way twice.
  if (hasSpellings(shape) && (shape.caseless || shape.kind === "set" || !(shape.block || inBlocks))) return value;
  return mapParts(shape, value, (part, item) => {
    const isBlock = Boolean(part.block || (shape.block && shape.element));
    // Terraform cannot be told the type of an unknown container that holds a dynamic value.
    const typable = part.kind === "dynamic" || !holds(part, ({ kind }) => kind === "dynamic");
    return !isBlock && typable && item !== null && dice.chance(15)
      ? new Later(item)
      : withUnknowns(dice, part, item, isBlock);
  });
}
