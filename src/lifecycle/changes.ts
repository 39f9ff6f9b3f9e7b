import type { Changes } from "../provider/resource-options.ts";
import { type Attribute, childOf } from "../schema/attribute.ts";
import { alike, declaredEquivalent, SPELLING } from "../schema/compare.ts";
import { toPlain } from "../schema/to-plain.ts";
import type { Path } from "../values/path.ts";
import { childAt, isList, isMembers, isUnknown, type Value } from "../values/value.ts";
import { matchElements } from "./match.ts";

type Change = Changes<unknown>[number];

/** What `update` is told has changed. Computed values still to come are no change. */
export function changesOf(root: Attribute, prior: Value, plan: Value): Changes<Record<string, unknown>> {
  const changes = differences(root, prior, plan, []);
  const names = new Set(changes.map(({ path }) => String(path[0])));
  const planned = (name: string): [string, unknown] => [
    name,
    toPlain(childOf(root, name) ?? root, childAt(plan, name) ?? null, "plan"),
  ];
  return Object.defineProperties(changes, {
    has: { value: (name: string) => names.has(name) },
    patch: { value: Object.fromEntries(Array.from(names, planned)) },
  }) as unknown as Changes<Record<string, unknown>>;
}

function differences(attribute: Attribute, before: Value, after: Value, path: Path): Change[] {
  if (attribute.spec.internal || isUnknown(after) || declaredEquivalent(attribute, before, after)) return [];
  const inside = (from: string | number, to: string | number): Change[] =>
    differences(childOf(attribute, to) ?? attribute, childAt(before, from) ?? null, childAt(after, to) ?? null, [
      ...path,
      to,
    ]);

  if (isMembers(before) && isMembers(after)) {
    return [...new Set([...after.keys(), ...before.keys()])].flatMap((key) => inside(key, key));
  }
  if (isList(before) && isList(after) && before.length === after.length) {
    const partners = matchElements(attribute, after, before, { level: "spelling", isOpen: isUnknown });
    // Adding, removing or moving an element changes the collection as a whole.
    if (partners.every((from, to) => (attribute.kind === "set" ? from !== undefined : from === to))) {
      return partners.flatMap((from, to) => inside(from ?? to, to));
    }
  } else if (alike(attribute, before, after, SPELLING)) {
    return [];
  }
  return [{ path, before: toPlain(attribute, before, "state"), after: toPlain(attribute, after, "plan") }];
}
