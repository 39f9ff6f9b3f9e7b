import { Encoder, ExtData } from "@msgpack/msgpack";
import { box, concreteType } from "../dynamic.ts";
import { Decimal, numberText } from "../number.ts";
import { MAX_WIRE_DEPTH } from "../path.ts";
import { childType, DYNAMIC, encodeType, holdsDynamic, type Type } from "../type.ts";
import { Unknown } from "../unknown.ts";
import { isList, isMembers, Typed, unwrap, type Value } from "../value.ts";
import { REFINED_UNKNOWN } from "./decode.ts";

const PLAIN_UNKNOWN = new ExtData(0, new Uint8Array(1));

/** Writes a value of `type` in Terraform's msgpack encoding. */
export function encodeMsgpack(type: Type, value: Value): Uint8Array {
  // The library counts each wrapper as a level.
  return new Encoder({ maxDepth: 2 * MAX_WIRE_DEPTH, initialBufferSize: 512 }).encodeSharedRef(write(type, value));
}

/** `shared` is the concrete type that all elements of an enclosing collection have at this place. */
function write(type: Type, value: Value, shared?: Type): unknown {
  if ("element" in type && type.boxed) return write(DYNAMIC, box(type.element, value));
  if (type.kind === "dynamic") {
    const actual = shared && shared.kind !== "dynamic" ? shared : value instanceof Typed ? value.type : undefined;
    if (actual && actual.kind !== "dynamic") return [encodeType(actual), write(actual, value)];
  }

  const inner = unwrap(value);
  if (inner instanceof Unknown) {
    const refinements = Unknown.refinementsOf(inner);
    return refinements ? new ExtData(REFINED_UNKNOWN, refinements) : PLAIN_UNKNOWN;
  }
  if (inner instanceof Decimal) return inner.text;
  // As text, 0.1 stays one tenth; as a float it would become the nearest binary fraction.
  if (typeof inner === "number") return Number.isFinite(inner) && !Number.isInteger(inner) ? numberText(inner) : inner;
  if (!isList(inner) && !isMembers(inner)) return inner;

  const agreed = shared ?? ("element" in type && holdsDynamic(type.element) ? concreteType(type, inner) : undefined);
  const child = (item: Value, key: string | number): unknown =>
    write(childType(type, key) ?? DYNAMIC, item, agreed && childType(agreed, key));
  if (isList(inner)) return inner.map(child);
  const members: Record<string, unknown> = Object.create(null);
  for (const [key, item] of inner) members[key] = child(item, key);
  return members;
}
