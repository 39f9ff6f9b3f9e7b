/** A path in a schema's keys, as code writes it, and the same in Terraform's names. What the schema lacks stays as it is. */
import type { Path } from "../../values/path.ts";
import { type Attribute, childOf } from "../define/attribute.ts";

const byKeyOf = new WeakMap<Attribute, ReadonlyMap<string, Attribute>>();

/** Each key of each reply is looked up, so a search of the members would take quadratic time. */
export function memberByKey(parent: Attribute, key: string): Attribute | undefined {
  let byKey = byKeyOf.get(parent);
  if (!byKey) {
    byKey = new Map(Array.from(parent.members.values(), (member) => [member.key, member]));
    byKeyOf.set(parent, byKey);
  }
  return byKey.get(key);
}

export function pathInNames(root: Attribute | undefined, keys: Path): Path {
  let parent = root;
  return keys.map((step) => {
    const member = parent && typeof step === "string" ? memberByKey(parent, step) : undefined;
    parent = member ?? (parent && childOf(parent, step));
    return member?.path.at(-1) ?? step;
  });
}

export function pathInKeys(root: Attribute | undefined, names: Path): Path {
  let parent = root;
  return names.map((step) => {
    const member = typeof step === "string" ? parent?.members.get(step) : undefined;
    parent = parent && childOf(parent, step);
    return member?.key ?? step;
  });
}
