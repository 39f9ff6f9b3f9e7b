/** What part each attribute of the final schema plays in requests and replies. */
import { alike } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import { fromPlain } from "../../../schema/convert/from-plain.ts";
import { type Attribute, descendants } from "../../../schema/define/attribute.ts";
import type { Value } from "../../../values/value.ts";

const triggersBySchema = new WeakMap<Attribute, ReadonlyMap<string, string>>();

/**
 * Terraform cannot see a write-only value change, so users change a stored *trigger* beside it: `password_version` or
 * `password_wo_version` for `password`. The API knows nothing of that. This gives each write-only attribute's trigger.
 */
export function triggersOf(root: Attribute): ReadonlyMap<string, string> {
  const known = triggersBySchema.get(root);
  if (known) return known;
  const triggers = new Map<string, string>();
  for (const [name, member] of root.members) {
    const trigger = root.members.get(`${name}_version`) ?? root.members.get(`${name}_wo_version`);
    if (member.writeOnly && trigger?.configurable) triggers.set(member.key, trigger.key);
  }
  triggersBySchema.set(root, triggers);
  return triggers;
}

export const isTrigger = (root: Attribute, key: string): boolean =>
  root.holds.writeOnly && [...triggersOf(root).values()].includes(key);

/** Whether a reply can be expected to show what was sent for it. */
export const isReadable = (member: Attribute): boolean => !member.writeOnly && !member.unreadable;

function asValue(member: Attribute, data: unknown): Value | undefined {
  let fits = true;
  const report = (): void => {
    fits = false;
  };
  const value = fromPlain(member, data, { fromApi: true, report });
  return fits ? value : undefined;
}

export const fits = (member: Attribute, data: unknown): boolean => asValue(member, data) !== undefined;

/** Whether the API's `found` is what was `sent`, as Terraform would judge it. Computed parts may be anything. */
export function isSameValue(member: Attribute, sent: unknown, found: unknown): boolean {
  if (sent === found) return true;
  const [a, b] = [asValue(member, sent), asValue(member, found)];
  if (a === undefined || b === undefined) return false;
  const computed = new Set(descendants(member).filter((part) => part !== member && part.spec.computed));
  return alike(member, a, b, { ...REPLY, skip: computed });
}
