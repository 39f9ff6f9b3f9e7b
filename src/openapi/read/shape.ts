/** What a schema says about a value, whichever dialect and combinators it was written in. */

export type ShapeKind = "string" | "integer" | "number" | "boolean" | "array" | "object" | "choice" | "any";

export interface Limits {
  readonly minimum?: number | undefined;
  readonly maximum?: number | undefined;
  /** Bounds that a fraction must not reach. Those of an integer are part of the two above. */
  readonly above?: number | undefined;
  readonly below?: number | undefined;
  readonly minLength?: number | undefined;
  readonly maxLength?: number | undefined;
  readonly minItems?: number | undefined;
  readonly maxItems?: number | undefined;
  readonly pattern?: string | undefined;
}

/** One alternative of a `oneOf` or `anyOf`, with the discriminator's value for it. */
export interface Variant {
  readonly tag: string | undefined;
  readonly shape: Shape;
}

/** Its parts are functions, since they may lead back to it. */
export interface Shape {
  readonly kind: ShapeKind;
  /** Equal for two uses of one structure. */
  readonly identity: string;
  /** The name that it is referred to by, or its title. */
  readonly name?: string | undefined;
  readonly description?: string | undefined;
  readonly format?: string | undefined;
  readonly choices?: readonly unknown[] | undefined;
  readonly default?: unknown;
  readonly examples: readonly unknown[];
  readonly limits: Limits;
  readonly nullable?: boolean;
  readonly readOnly?: boolean;
  readonly writeOnly?: boolean;
  readonly deprecated?: boolean;
  readonly unique?: boolean;
  readonly required: ReadonlySet<string>;
  members(): ReadonlyMap<string, Shape>;
  /** Of an array, or of an object that is a map. */
  element(): Shape | undefined;
  /** Of a choice. */
  readonly variants: readonly Variant[];
  readonly discriminator?: string | undefined;
  /** Whether a choice takes exactly one variant. */
  readonly exclusive?: boolean;
}

export const ANY: Shape = {
  kind: "any",
  identity: "",
  examples: [],
  limits: {},
  required: new Set(),
  members: () => new Map(),
  element: () => undefined,
  variants: [],
};

export const isScalar = ({ kind }: Shape): boolean => ["string", "integer", "number", "boolean"].includes(kind);

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** One shape that takes what any of these does. Objects are merged, and mixed kinds give `any`. */
export function either(given: readonly Shape[]): Shape {
  const shapes = [...new Set(given)].map(merged);
  const [first = ANY] = shapes;
  if (shapes.length < 2) return first;
  const kinds = new Set(shapes.map(({ kind }) => kind));
  if (kinds.has("number")) kinds.delete("integer");
  const [kind = "any"] = kinds.size === 1 ? kinds : [];
  const shared = <T>(of: (shape: Shape) => T): T | undefined =>
    shapes.every((shape) => Bun.deepEquals(of(shape), of(first))) ? of(first) : undefined;
  const members = (): Map<string, Shape> => {
    const byKey = Map.groupBy(
      shapes.flatMap((shape) => [...shape.members()]),
      ([key]) => key,
    );
    return new Map(Array.from(byKey, ([key, found]) => [key, either(found.map(([, member]) => member))]));
  };
  const element = (): Shape | undefined => {
    const elements = shapes.map((shape) => shape.element());
    return elements.every((one) => one !== undefined) ? either(elements) : undefined;
  };
  return {
    kind,
    identity: [...new Set(shapes.map(({ identity }) => identity))].sort().join("|"),
    description: shapes.find(({ description }) => description)?.description,
    format: shared(({ format }) => format),
    choices: shapes.every(({ choices }) => choices)
      ? [...new Set(shapes.flatMap(({ choices }) => choices))]
      : undefined,
    default: shared((shape) => shape.default),
    examples: shapes.flatMap(({ examples }) => examples),
    limits: shared(({ limits }) => limits) ?? {},
    nullable: shapes.some(({ nullable }) => nullable),
    readOnly: shapes.every(({ readOnly }) => readOnly),
    writeOnly: shapes.every(({ writeOnly }) => writeOnly),
    deprecated: shapes.every(({ deprecated }) => deprecated),
    required: shapes.reduce((all, { required }) => all.intersection(required), first.required),
    members: kind === "object" ? once(members) : ANY.members,
    element: kind === "any" ? ANY.element : once(element),
    variants: [],
  };
}

const mergedChoices = new WeakMap<Shape, Shape>();

/** A variant with the discriminator as a member that has its value. */
function tagged({ tag, shape: given }: Variant, discriminator: string | undefined): Shape {
  const shape = merged(given);
  if (discriminator === undefined || tag === undefined || shape.kind !== "object") return shape;
  const members = (): Map<string, Shape> => {
    const own = shape.members().get(discriminator) ?? ANY;
    return new Map(shape.members()).set(discriminator, { ...own, kind: "string", choices: [tag] });
  };
  return { ...shape, members: once(members), required: new Set([...shape.required, discriminator]) };
}

/** A choice as one shape. Any other shape is itself. */
export function merged(shape: Shape): Shape {
  if (shape.kind !== "choice") return shape;
  const known = mergedChoices.get(shape);
  if (known) return known;
  const all = either(shape.variants.map((variant) => tagged(variant, shape.discriminator)));
  const result: Shape = {
    ...all,
    name: shape.name,
    description: shape.description ?? all.description,
    default: shape.default ?? all.default,
    examples: [...shape.examples, ...all.examples],
    nullable: Boolean(shape.nullable || all.nullable),
  };
  mergedChoices.set(shape, result);
  return result;
}

/** The members of an object, or of all the objects of a choice. */
export const membersOf = (shape: Shape | undefined): ReadonlyMap<string, Shape> => merged(shape ?? ANY).members();

/** The shape of what lies under these keys. */
export const shapeAt = (shape: Shape | undefined, keys: readonly string[]): Shape | undefined =>
  keys.reduce<Shape | undefined>((at, key) => membersOf(at).get(key), shape);
