import fc from "fast-check";
import { parseNumber, toNumeric } from "../../src/values/number.ts";
import { BOOL, DYNAMIC, holdsDynamic, NUMBER, STRING, type Type } from "../../src/values/type.ts";
import { Unknown } from "../../src/values/unknown.ts";
import { normalizeText, Typed, type Value } from "../../src/values/value.ts";

export const AWKWARD_TEXT = ["", "__proto__", "constructor", "prototype", "0", "type", "value", "\ufeffa", "é😀\0"];

const text = fc.oneof(fc.constantFrom(...AWKWARD_TEXT), fc.string({ unit: "binary" }).map(normalizeText));

const number = fc.oneof(
  fc.maxSafeInteger(),
  fc.integer({ min: -300, max: 300 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(toNumeric),
  fc.tuple(fc.bigInt(), fc.integer({ min: -90, max: 20 })).map(([digits, power]) => parseNumber(`${digits}e${power}`)),
);

/** The second says "not null, and starts with a-". */
const unknown = fc.constantFrom(new Unknown(), new Unknown(Uint8Array.of(0x82, 1, 0xc2, 2, 0xa2, 0x61, 0x2d)));

const FEW = { maxLength: 3 };
const mapOf = <T>(item: fc.Arbitrary<T>) => fc.array(fc.tuple(text, item), FEW).map((pairs) => new Map(pairs));

function typeOf(depth: number, dynamic: boolean): fc.Arbitrary<Type> {
  const leaf = fc.constantFrom(STRING, NUMBER, BOOL, ...(dynamic ? [DYNAMIC] : []));
  if (depth === 0) return leaf;
  const inner = typeOf(depth - 1, dynamic);
  const object = mapOf(inner).map((attributes): Type => ({ kind: "object", attributes }));
  return fc.oneof(
    leaf,
    object,
    fc.array(inner, FEW).map((elements): Type => ({ kind: "tuple", elements })),
    fc.record({ kind: fc.constantFrom("list", "set", "map"), element: typeOf(depth - 1, false) }),
    // Only blocks may hold dynamic values of different types.
    fc
      .record({ kind: fc.constantFrom("list", "map"), element: object })
      .map((type): Type => ({ ...type, boxed: holdsDynamic(type.element) })),
  );
}

const CONCRETE = typeOf(2, false);

function valueFor(type: Type, known: boolean): fc.Arbitrary<Value> {
  const absent = known ? fc.constant(null) : fc.option(unknown);
  return fc.oneof(absent, { weight: 6, arbitrary: presentFor(type, (of) => valueFor(of, known)) });
}

function presentFor(type: Type, inner: (of: Type) => fc.Arbitrary<Value>): fc.Arbitrary<Value> {
  if ("element" in type) return type.kind === "map" ? mapOf(inner(type.element)) : fc.array(inner(type.element), FEW);
  if (type.kind === "tuple") return fc.tuple(...type.elements.map(inner));
  if (type.kind === "object") {
    const pairs = Array.from(type.attributes, ([name, of]) => fc.tuple(fc.constant(name), inner(of)));
    return fc.tuple(...pairs).map((members) => new Map(members));
  }
  if (type.kind === "dynamic") return CONCRETE.chain((of) => inner(of).map((value) => new Typed(of, value)));
  return { string: text, number, bool: fc.boolean() }[type.kind];
}

/** A type with a value of it. A `known` value has no unknown part, so JSON can hold it. */
export const typedValue = (known: boolean): fc.Arbitrary<[Type, Value]> =>
  typeOf(3, true).chain((type) => fc.tuple(fc.constant(type), valueFor(type, known)));
