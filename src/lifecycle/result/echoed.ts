/** A function's handler gets plain data. What it returns unchanged is given back the type and the digits that it had. */
import { mixesTypes } from "../../schema/convert/dynamic-types.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { dynamicFromPlain, dynamicToPlain } from "../../values/dynamic.ts";
import { valueKey } from "../../values/equal.ts";
import { Decimal, nearestDouble } from "../../values/number.ts";
import { childType, DYNAMIC, holdsDynamic, NUMBER, type Type } from "../../values/type.ts";
import { childrenOf, isList, isMembers, mapChildren, Typed, type Value } from "../../values/value.ts";

/** Text that two values share if they are the same plain data. */
const plainKey = (value: Value): string => valueKey(DYNAMIC, dynamicFromPlain(dynamicToPlain(value)));

/** The dynamic values and long numbers in a call's arguments, and every part of those, by their plain data. */
function originalsIn(root: Attribute, args: Value): Map<string, Typed> {
  const originals = new Map<string, Typed>();
  const visit = (declared: Type, given: Value, dynamic: boolean): void => {
    const { type, value } = given instanceof Typed ? given : new Typed(declared, given);
    const inside = dynamic || given instanceof Typed;
    if (value instanceof Decimal && !inside) originals.set(plainKey(nearestDouble(value)), new Typed(NUMBER, value));
    const losesSomething = value instanceof Decimal || isList(value) || isMembers(value);
    const key = inside && losesSomething ? plainKey(value) : undefined;
    if (key !== undefined && !originals.has(key)) originals.set(key, new Typed(type, value));
    for (const [at, child] of childrenOf(value)) visit(childType(type, at) ?? DYNAMIC, child, inside);
  };
  visit(root.type, args, false);
  return originals;
}

/** Plain data has made tuples and objects, whose parts may each have a type of their own. */
function restored(originals: ReadonlyMap<string, Typed>, { type, value }: Typed): Typed {
  if (type.kind === "set") return new Typed(type, value);
  const original = originals.get(plainKey(value));
  if (original || (!isList(value) && !isMembers(value))) return original ?? new Typed(type, value);
  const parts = Array.from(
    childrenOf(value),
    ([key, child]) => [String(key), restored(originals, new Typed(childType(type, key) ?? DYNAMIC, child))] as const,
  );
  const types = new Map(parts.map(([key, part]) => [key, part.type]));
  return isList(value)
    ? new Typed(
        { kind: "tuple", elements: [...types.values()] },
        parts.map(([, part]) => part.value),
      )
    : new Typed({ kind: "object", attributes: types }, new Map(parts.map(([key, part]) => [key, part.value])));
}

export function withEchoesRestored(parameters: Attribute, args: Value, returns: Attribute, result: Value): Value {
  const originals = originalsIn(parameters, args);
  const restore = (attribute: Attribute, value: Value): Value => {
    if (value instanceof Typed) return restored(originals, value);
    const isNumber = typeof value === "number" || value instanceof Decimal;
    if (isNumber && attribute.kind === "number") return originals.get(plainKey(nearestDouble(value)))?.value ?? value;
    const parts = mapChildren(value, (child, key) => restore(childOf(attribute, key) ?? attribute, child));
    return holdsDynamic(attribute.type) && mixesTypes(attribute, parts) ? value : parts;
  };
  return originals.size > 0 ? restore(returns, result) : result;
}
