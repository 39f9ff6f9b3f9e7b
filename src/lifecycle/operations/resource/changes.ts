import type { Changes } from "../../../provider/options/resource.ts";
import { alike, pairElements, withImplied } from "../../../schema/compare/compare.ts";
import type { Comparison } from "../../../schema/compare/comparison.ts";
import { pathInKeys } from "../../../schema/convert/paths.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import type { Path } from "../../../values/path.ts";
import { childAt, isList, isMembers, isUnknown, type Value } from "../../../values/value.ts";
import { mergePatchOf } from "./merge-patch.ts";

type Change = Changes<unknown>[number];

/** Computed values still to come are no change. */
const UNCHANGED: Comparison = { level: "spelling", isOpen: isUnknown };

/**
 * What `update` is told has changed. Write-only values in `plan` are never a change, but a changed attribute comes
 * with those inside it, so that sending the patch does not clear them.
 */
export function changesOf(root: Attribute, prior: Value, plan: Value): Changes<Record<string, unknown>> {
  const found = differences(root, prior, plan, []);
  const names = new Set(found.map(({ path }) => path[0]));
  const changed = [...root.members].filter(([name]) => names.has(name));
  const patch = changed.map(
    ([name, member]) => [member.key, toPlain(member, childAt(plan, name) ?? null, "plan")] as const,
  );
  const mergePatch = (): object =>
    Object.fromEntries(
      changed.map(([name, member]) => [
        member.key,
        mergePatchOf(member, childAt(prior, name) ?? null, childAt(plan, name) ?? null),
      ]),
    );
  const changes = found.map((change) => ({ ...change, path: pathInKeys(root, change.path) }));
  return Object.defineProperties(changes, {
    has: { value: (key: string) => patch.some(([changed]) => changed === key) },
    patch: { value: Object.fromEntries(patch) },
    mergePatch: { get: mergePatch },
  }) as unknown as Changes<Record<string, unknown>>;
}

function differences(
  attribute: Attribute,
  stored: Value | undefined,
  planned: Value | undefined,
  path: Path,
): Change[] {
  const [before = null, after = null] = [stored, planned].map((side) =>
    side === undefined ? null : withImplied(attribute, side),
  );
  const onBothSides = stored !== undefined && planned !== undefined;
  if (attribute.spec.internal || (onBothSides && alike(attribute, after, before, UNCHANGED))) return [];
  const inside = (from: string | number, to: string | number): Change[] =>
    differences(childOf(attribute, to) ?? attribute, childAt(before, from), childAt(after, to), [...path, to]);

  // The API's form of a converted value has parts of its own, so it changes as a whole.
  const divisible = !attribute.spec.convert;
  if (divisible && isMembers(before) && isMembers(after)) {
    return [...new Set([...after.keys(), ...before.keys()])].flatMap((key) => inside(key, key));
  }
  if (divisible && isList(before) && isList(after) && before.length === after.length) {
    const partners = pairElements(attribute, [after, before], [UNCHANGED]);
    // Adding, removing or moving an element changes the collection as a whole.
    if (partners.every((from, to) => (attribute.kind === "set" ? from !== undefined : from === to))) {
      return partners.flatMap((from, to) => inside(from ?? to, to));
    }
  }
  const show = (side: Value | undefined, view: "state" | "plan"): unknown =>
    side === undefined ? null : toPlain(attribute, side, view);
  return [{ path, before: show(stored, "state"), after: show(planned, "plan") }];
}
