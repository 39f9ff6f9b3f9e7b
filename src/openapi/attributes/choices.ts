/** Whether a `oneOf` can be a union: only if a reply shows which variant it is. */
import { merged, type Shape } from "../read/shape.ts";
import { claim, snake } from "./words.ts";

export interface Union {
  /** The member that holds the variant's key. */
  readonly tag: string | undefined;
  readonly variants: ReadonlyMap<string, Shape>;
}

const fixedValue = (shape: Shape, key: string): string | undefined => {
  const choices = shape.members().get(key)?.choices;
  return choices?.length === 1 && typeof choices[0] === "string" ? choices[0] : undefined;
};

function tagged(tag: string, tags: readonly (string | undefined)[], shapes: readonly Shape[]): Union | undefined {
  const variants = new Map(shapes.map((shape, at) => [tags[at] ?? "", shape]));
  const usable = variants.size === shapes.length && !variants.has("") && !variants.has("__proto__");
  return usable ? { tag, variants } : undefined;
}

/** The required members that no other variant requires. A secret does not count, since replies may lack it. */
function marksOf(shape: Shape, all: readonly Shape[]): string[] {
  const others = all.filter((other) => other !== shape);
  return [...shape.required].filter((key) => {
    const member = shape.members().get(key);
    return member && !member.writeOnly && !member.readOnly && others.every((other) => !other.members().has(key));
  });
}

export function unionOf(choice: Shape): Union | undefined {
  const shapes = choice.variants.map(({ shape }) => merged(shape));
  const objects = shapes.filter((shape) => shape.kind === "object" && shape.members().size > 0);
  if (shapes.every(({ kind }) => kind === "object")) {
    const tags = choice.variants.map(({ tag }) => tag);
    if (choice.discriminator !== undefined) return tagged(choice.discriminator, tags, shapes);
    for (const key of shapes[0]?.members().keys() ?? []) {
      const union = tagged(
        key,
        shapes.map((shape) => fixedValue(shape, key)),
        shapes,
      );
      if (union) return union;
    }
  }
  const kinds = shapes
    .filter((shape) => !objects.includes(shape))
    .map(({ kind }) => (kind === "integer" ? "number" : kind));
  const marks = objects.map((shape) => marksOf(shape, objects));
  const apart =
    new Set(kinds).size === kinds.length &&
    !kinds.includes("any") &&
    !kinds.includes("object") &&
    (objects.length === 1 || marks.every((keys) => keys.length > 0));
  // Scalars and lists alone are easier to write without a wrapper.
  if (!apart || objects.length === 0 || (!choice.exclusive && objects.length > 1)) return undefined;
  const taken = new Set<string>();
  const keyOf = (shape: Shape): string =>
    snake(shape.name ?? "") || (objects.length > 1 && snake(marks[objects.indexOf(shape)]?.[0] ?? "")) || shape.kind;
  return { tag: undefined, variants: new Map(shapes.map((shape) => [claim(keyOf(shape), taken), shape])) };
}
