import { emptyOf, isChosen, unsetOf } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childAt, childrenOf, isList, isMembers, isNull, mapChildren, type Value } from "../../values/value.ts";
import { isIgnored } from "../ignore.ts";

/** A change at one place in a configuration. */
export interface Edit {
  readonly path: Path;
  change(value: Value): Value;
}

export function edited(value: Value, { path: [step, ...rest], change }: Edit): Value {
  if (step === undefined) return change(value);
  return mapChildren(value, (child, key) => (key === step ? edited(child, { path: rest, change }) : child));
}

type Editor = (attribute: Attribute, value: Value) => Iterable<Edit["change"]>;

/** What `editor` offers at each place that is set, outermost first. */
function* edits(
  attribute: Attribute,
  value: Value,
  keep: readonly string[],
  editor: Editor,
  path: Path = [],
): Generator<Edit> {
  if (isNull(value) || isIgnored(path, keep)) return;
  // Nor may what is kept vanish with its parent.
  const holdsKept = keep.length > 0 && pathsIn(value, path).some((inner) => isIgnored(inner, keep));
  if (path.length > 0 && !holdsKept) for (const change of editor(attribute, value)) yield { path, change };
  for (const [key, child] of childrenOf(value)) {
    const inner = childOf(attribute, key);
    if (inner) yield* edits(inner, child, keep, editor, [...path, key]);
  }
}

const pathsIn = (value: Value, path: Path = []): Path[] =>
  isNull(value) ? [] : [path, ...[...childrenOf(value)].flatMap(([key, child]) => pathsIn(child, [...path, key]))];

function* removals(attribute: Attribute, value: Value): Generator<Edit["change"]> {
  const { optional, isElement, element, spec } = attribute;
  if ((optional || spec.block === "group") && !isElement && isChosen(attribute, value)) yield () => unsetOf(attribute);
  if (element && [...childrenOf(value)].length > 0) yield () => emptyOf(attribute);
}

/** What users do to a configuration: unset an optional attribute, empty a collection, reorder a list. */
export const variations = (root: Attribute, config: Value, keep: readonly string[]): Iterable<Edit> =>
  edits(root, config, keep, function* (attribute, value) {
    yield* removals(attribute, value);
    if (attribute.kind === "list" && isList(value)) yield () => value.toReversed();
  });

function without(value: Value, key: string | number): Value {
  if (isList(value)) return value.filter((_, index) => index !== key);
  return isMembers(value) ? new Map([...value].filter(([name]) => name !== key)) : value;
}

/** Ways to make a configuration smaller. Each also applies to another configuration of the same resource. */
export const reductions = (root: Attribute, config: Value, keep: readonly string[]): Iterable<Edit> =>
  edits(root, config, keep, function* (attribute, value) {
    yield* removals(attribute, value);
    if (attribute.element) for (const [key] of childrenOf(value)) yield (other) => without(other, key);
  });

/** Gives one top-level attribute the value that it has in `source`. */
export const borrowing = (name: string, source: Value): Edit => ({
  path: [name],
  change: () => childAt(source, name) ?? null,
});

export const sizeOf = (value: Value): number => pathsIn(value).length;
