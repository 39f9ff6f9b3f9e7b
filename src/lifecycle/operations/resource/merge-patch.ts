/** JSON Merge Patch (RFC 7396), for an API that merges the objects that it is sent into those that it has. */
import { withoutNulls } from "../../../provider/without-nulls.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { isFreeForm } from "../../../values/free-form.ts";
import { childAt, isMembers, isUnknown, mapChildren, type Value } from "../../../values/value.ts";

/**
 * The planned value in the API's form, with null for each member that has been taken out of it, at any depth.
 *
 * Members that stay the same are repeated. An API that merges takes no harm from that, and one that merges only the top
 * level would otherwise lose them.
 */
export function mergePatchOf(attribute: Attribute, prior: Value, planned: Value): unknown {
  const before = toPlain(attribute, withGapsOf(planned, prior), "plan");
  return withRemovals(before, toPlain(attribute, planned, "plan"));
}

/** A computed value that is still to come is missing from the plan, but has not been taken out. */
function withGapsOf(planned: Value | undefined, prior: Value): Value {
  if (planned !== undefined && isUnknown(planned)) return planned;
  return isMembers(prior) ? mapChildren(prior, (child, key) => withGapsOf(childAt(planned, key), child)) : prior;
}

function withRemovals(before: unknown, after: unknown): unknown {
  // A list is replaced whole, even by a merge.
  if (!isPlainObject(after)) return withoutNulls(after) ?? null;

  const earlier = new Map(isPlainObject(before) ? Object.entries(before) : []);
  const patch = new Map<string, unknown>();
  for (const [key, value] of earlier) {
    if (value !== null || isFreeForm(before)) patch.set(key, null);
  }
  for (const [key, value] of Object.entries(after)) {
    if (value !== null || isFreeForm(after)) patch.set(key, withRemovals(earlier.get(key), value));
  }
  return Object.fromEntries(patch);
}
