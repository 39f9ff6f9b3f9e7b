import type { Attribute } from "../../schema/define/attribute.ts";
import { equal, valueKey } from "../../values/equal.ts";
import type { Path } from "../../values/path.ts";
import { childType, DYNAMIC, holdsDynamic, type Type } from "../../values/type.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isUnknown,
  sameShape,
  Typed,
  unwrap,
  type Value,
} from "../../values/value.ts";
import { keptWriteOnly, type Violation } from "./violation.ts";

/**
 * Where `actual` breaks what `planned` promised. It follows `AssertObjectCompatible`, which Terraform applies to the
 * plan made again at apply, and to the result. Refinements of unknown values are not checked.
 */
export const incompatibilities = (root: Attribute, planned: Value, actual: Value): Violation[] => [
  ...compare(root.type, planned, actual, []),
];

/** What Terraform would reject in any state: from apply, read, import, upgrade or move. */
export function stateViolations(root: Attribute, state: Value): Violation[] {
  const unknown = [...childrenOf(state)].filter(([, value]) => holdsUnknown(value));
  return [
    ...unknown.map(([name]) => ({ path: [name], problem: "it is still unknown" })),
    ...keptWriteOnly(root, state),
  ];
}

function* compare(declared: Type, before: Value, after: Value, path: Path): Generator<Violation> {
  const type = before instanceof Typed ? before.type : declared;
  if (before instanceof Typed && after instanceof Typed && !holdsDynamic(type)) {
    const typeOnly = (of: Type): string => valueKey(DYNAMIC, new Typed(of, true));
    if (typeOnly(type) !== typeOnly(after.type)) return yield { path, problem: "its type differs from the plan's" };
  }
  const [planned, actual] = [unwrap(before), unwrap(after)];
  if (isUnknown(planned) || equal(type, planned, actual)) return;
  if (isUnknown(actual)) return yield { path, problem: "it was known, and is now unknown" };

  if (type.kind === "set" && isList(planned) && isList(actual)) {
    if (!setFits(type.element, planned, actual)) yield { path, problem: "its elements are not the planned ones" };
  } else if (sameShape(planned, actual)) {
    for (const [key, child] of childrenOf(planned)) {
      yield* compare(childType(type, key) ?? DYNAMIC, child, childAt(actual, key) ?? null, [...path, key]);
    }
  } else {
    yield { path, problem: "it differs from the plan" };
  }
}

/** Unknown elements may turn out equal, so a set may shrink, but never grow. */
function setFits(type: Type, planned: readonly Value[], actual: readonly Value[]): boolean {
  const fits = (a: Value, b: Value): boolean => Boolean(compare(type, a, b, []).next().done);
  return (
    actual.length <= planned.length &&
    planned.every((a) => actual.some((b) => fits(a, b))) &&
    actual.every((b) => planned.some((a) => fits(a, b)))
  );
}
