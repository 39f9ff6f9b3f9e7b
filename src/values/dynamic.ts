import { describeFound, isPlainObject } from "./describe.ts";
import { Decimal, plainNumber, toNumeric } from "./number.ts";
import { checkDepth, ValueError, within } from "./path.ts";
import { BOOL, childType, DYNAMIC, holdsDynamic, NUMBER, STRING, type Type, typeToJson } from "./type.ts";
import { Unknown } from "./unknown.ts";
import { childrenOf, isList, isMembers, mapChildren, normalizeText, Typed, unwrap, type Value } from "./value.ts";

/** What a dynamic value holds, as plain data. */
export function dynamicToPlain(value: Value): unknown {
  const inner = unwrap(value);
  if (inner instanceof Decimal) return plainNumber(inner);
  if (isList(inner)) return inner.map(dynamicToPlain);
  if (!isMembers(inner)) return inner;
  return Object.fromEntries(Array.from(inner, ([key, child]) => [key, dynamicToPlain(child)]));
}

/** Gives plain data the type that Terraform's `jsondecode` would: tuples for arrays, objects for objects. A `Set` is a set. */
export function dynamicFromPlain(data: unknown): Value {
  const typed = infer(data, 0);
  return typed.type === DYNAMIC ? typed.value : typed;
}

function infer(data: unknown, depth: number): Typed {
  checkDepth(depth);
  if (data === null || data === undefined) return new Typed(DYNAMIC, null);
  if (data instanceof Unknown) return new Typed(DYNAMIC, data);
  if (typeof data === "string") return new Typed(STRING, normalizeText(data));
  if (typeof data === "boolean") return new Typed(BOOL, data);
  if (typeof data === "bigint" || (typeof data === "number" && Number.isFinite(data))) {
    return new Typed(NUMBER, toNumeric(data));
  }
  const child = (item: unknown, key: string | number): Typed => {
    try {
      return infer(item, depth + 1);
    } catch (error) {
      throw within(key, error);
    }
  };
  if (Array.isArray(data)) {
    const items = Array.from(data, child);
    const elements = items.map(({ type }) => type);
    const values = items.map(({ value }) => value);
    return new Typed({ kind: "tuple", elements }, values);
  }
  if (data instanceof Set) {
    const items = Array.from(data, child);
    const element = items.map(({ type }) => type).reduce(unify, DYNAMIC);
    return new Typed(
      { kind: "set", element },
      items.map(({ value }) => value),
    );
  }
  if (!isPlainObject(data)) throw new ValueError(`expected JSON-like data, found ${describeFound(data)}`);
  const attributes = new Map<string, Type>();
  const members = new Map<string, Value>();
  for (const [key, item] of Object.entries(data)) {
    if (item === undefined) continue;
    const { type, value } = child(item, key);
    attributes.set(normalizeText(key), type);
    members.set(normalizeText(key), value);
  }
  return new Typed({ kind: "object", attributes }, members);
}

/** The same data as a value of `want`: a tuple as a list, an object as a map, and so on. Scalars are not converted. */
export function recast(want: Type, have: Type, value: Value): Value {
  if (value instanceof Typed) return recast(want, value.type, value.value);
  if (want.kind === "dynamic") return have.kind === "dynamic" ? value : new Typed(have, value);
  if (value === null || value instanceof Unknown) return value;

  const fits = isList(value)
    ? want.kind === "list" || want.kind === "set" || (want.kind === "tuple" && want.elements.length === value.length)
    : isMembers(value)
      ? want.kind === "map" || (want.kind === "object" && value.keys().every((key) => want.attributes.has(key)))
      : want.kind === have.kind;
  if (!fits) throw new ValueError(`expected ${want.kind}, found ${have.kind}`);

  const result = mapChildren(value, (child, key) =>
    recast(childType(want, key) ?? DYNAMIC, childType(have, key) ?? DYNAMIC, child),
  );
  if (want.kind !== "object" || !isMembers(result)) return result;
  return new Map(Array.from(want.attributes.keys(), (name) => [name, result.get(name) ?? null]));
}

/**
 * `type` with its dynamic slots filled in from `value`. Throws if the elements of a collection disagree, which would
 * crash Terraform.
 */
export function concreteType(type: Type, value: Value): Type {
  if (value instanceof Typed) return concreteType(value.type, value.value);
  if (!isList(value) && !isMembers(value)) return type;
  const children = Array.from(childrenOf(value), ([key, child]): [string, Type] => [
    String(key),
    concreteType(childType(type, key) ?? DYNAMIC, child),
  ]);
  if (type.kind === "object") return { kind: "object", attributes: new Map(children) };
  const types = children.map(([, of]) => of);
  if (type.kind === "tuple") return { kind: "tuple", elements: types };
  if (!("element" in type) || type.boxed) return type;
  const element = types.reduce(unify, type.element);
  for (const [, child] of childrenOf(value)) checkTypable(type.element, element, child);
  return { kind: type.kind, element };
}

/** Only a dynamic slot can say its type. A null, unknown or empty container around one leaves it without. */
function checkTypable(declared: Type, shared: Type, value: Value): void {
  if (declared.kind === "dynamic" || !holdsDynamic(declared)) return;
  const children = [...childrenOf(value)];
  if (children.length === 0 && JSON.stringify(typeToJson(declared)) !== JSON.stringify(typeToJson(shared))) {
    throw new ValueError(
      "one element has a dynamic value where another has a null, unknown or empty object or collection, which " +
        "Terraform cannot read. Use .block(), or make the whole of it t.dynamic()",
    );
  }
  for (const [key, child] of children) {
    checkTypable(childType(declared, key) ?? DYNAMIC, childType(shared, key) ?? DYNAMIC, child);
  }
}

function unify(a: Type, b: Type): Type {
  if (a === b || b.kind === "dynamic") return a;
  if (a.kind === "dynamic") return b;
  const mixed = (): never => {
    throw new ValueError("its elements differ in type, which Terraform forbids. Make the whole of it t.dynamic()");
  };
  const both = (of: Type, key: string | number): Type => unify(of, childType(b, key) ?? mixed());
  if (a.kind !== b.kind) return mixed();
  if ("element" in a) return { kind: a.kind, element: both(a.element, 0) };
  if (a.kind === "tuple" && b.kind === "tuple") {
    return a.elements.length === b.elements.length ? { kind: "tuple", elements: a.elements.map(both) } : mixed();
  }
  if (a.kind !== "object" || b.kind !== "object") return a;
  if (a.attributes.size !== b.attributes.size) return mixed();
  return { kind: "object", attributes: new Map(Array.from(a.attributes, ([name, of]) => [name, both(of, name)])) };
}

/** The tuple or object that carries a boxed collection. Terraform's other slots hold a `Typed` already. */
export function box(element: Type, value: Value): Value {
  if (isList(value)) return new Typed({ kind: "tuple", elements: value.map(() => element) }, value);
  if (!isMembers(value)) return value;
  return new Typed({ kind: "object", attributes: new Map(Array.from(value.keys(), (key) => [key, element])) }, value);
}
