import { checkDepth, MAX_WIRE_DEPTH, ValueError } from "./path.ts";

/** One of Terraform's types. */
export type Type =
  { readonly kind: "string" | "number" | "bool" | "dynamic" } | CollectionType | ObjectType | TupleType;

interface CollectionType {
  readonly kind: "list" | "set" | "map";
  readonly element: Type;
  /** Blocks that hold `dynamic` travel in a dynamic slot, as a tuple or object, since their types may differ. */
  readonly boxed?: boolean;
}

export interface ObjectType {
  readonly kind: "object";
  readonly attributes: ReadonlyMap<string, Type>;
  /** Attributes that a configuration may leave out. */
  readonly optional?: readonly string[];
}

interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly Type[];
}

export const STRING: Type = { kind: "string" };
export const NUMBER: Type = { kind: "number" };
export const BOOL: Type = { kind: "bool" };
export const DYNAMIC: Type = { kind: "dynamic" };

const PRIMITIVES = new Map<unknown, Type>([STRING, NUMBER, BOOL, DYNAMIC].map((type) => [type.kind, type]));

/** The type of the value at `key` inside a value of `type`, if there is such a place. */
export function childType(type: Type, key: string | number): Type | undefined {
  if ("element" in type) return type.element;
  if (type.kind === "object") return type.attributes.get(String(key));
  return type.kind === "tuple" ? type.elements[Number(key)] : undefined;
}

export function holdsDynamic(type: Type): boolean {
  if ("element" in type) return holdsDynamic(type.element);
  if (type.kind === "object") return type.attributes.values().some(holdsDynamic);
  return type.kind === "tuple" ? type.elements.some(holdsDynamic) : type.kind === "dynamic";
}

/** Terraform's JSON notation for a type. Only a constraint, which input is converted to, has optional attributes. */
export function typeToJson(type: Type, constraint = false): unknown {
  if ("element" in type) return type.boxed ? "dynamic" : [type.kind, typeToJson(type.element, constraint)];
  if (type.kind === "tuple") return ["tuple", type.elements.map((element) => typeToJson(element, constraint))];
  if (type.kind !== "object") return type.kind;
  const attributes = Object.fromEntries(
    Array.from(type.attributes, ([name, of]) => [name, typeToJson(of, constraint)]),
  );
  return constraint && type.optional?.length ? ["object", attributes, type.optional] : ["object", attributes];
}

export function typeFromJson(json: unknown, depth = 0): Type {
  checkDepth(depth, MAX_WIRE_DEPTH);
  const primitive = PRIMITIVES.get(json);
  if (primitive) return primitive;
  const inner = (item: unknown): Type => typeFromJson(item, depth + 1);
  const [kind, of, optional]: unknown[] = Array.isArray(json) ? json : [];
  if (kind === "list" || kind === "set" || kind === "map") return { kind, element: inner(of) };
  if (kind === "tuple" && Array.isArray(of)) return { kind, elements: of.map(inner) };
  if (kind === "object" && typeof of === "object" && of !== null && !Array.isArray(of)) {
    const attributes = new Map(Object.entries(of).map(([name, item]) => [name, inner(item)]));
    if (!Array.isArray(optional)) return { kind, attributes };
    return { kind, attributes, optional: optional.filter((name) => typeof name === "string") };
  }
  throw new ValueError("not a Terraform type");
}

export const encodeType = (type: Type, constraint = false): Uint8Array =>
  Buffer.from(JSON.stringify(typeToJson(type, constraint)));

export function parseType(notation: string): Type {
  let json: unknown;
  try {
    json = JSON.parse(notation);
  } catch {
    throw new ValueError("the type is not valid JSON");
  }
  return typeFromJson(json);
}
