/** Under `rewrites`, a plan can differ from the state without any change to the object. */
import { alike } from "../../schema/compare/compare.ts";
import { SPELLING } from "../../schema/compare/comparison.ts";
import { showPath } from "../../schema/convert/show.ts";
import { expression } from "../../schema/convert/to-hcl.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childAt, holdsUnknown, isNull, mapChildren, type Value, valueAt } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import type { ResourceRequest } from "../call/resource-request.ts";
import { sameMeaning } from "../result/rewrites/meaning.ts";
import type { RewriteMemory } from "../result/rewrites/memory.ts";
import { withoutUnwanted } from "../result/rewrites/translate.ts";

export type Sides = readonly [prior: Value, plan: Value];

/**
 * The prior state and the plan, made to differ only where the object is to change. Two things are no change:
 * - writing into the configuration what the API has made of it;
 * - drift in what was never configured, where undoing it would replace the object.
 */
export function withoutRewrites({ resource }: ResourceRequest, memory: RewriteMemory | undefined, sides: Sides): Sides {
  if (!memory) return sides;
  const [prior, plan] = sides;
  const { root } = resource.block;
  const asInState = memory.inStateForm(plan);
  const withoutDrift = mapChildren(prior, (value, name) => {
    const configured = memory.configured(name);
    if (configured === undefined) return value;
    const wanted = [childAt(asInState, name) ?? null, configured];
    return withoutUnwanted(childOf(root, name) ?? root, value, wanted, !resource.handlers.update);
  });
  return [withoutDrift, asInState];
}

/** The prior state as `update` is told of it: as planned in each attribute that does not really change. */
export function priorForChanges(target: ResourceRequest, memory: RewriteMemory | undefined, sides: Sides): Value {
  if (!memory) return sides[0];
  const { root } = target.resource.block;
  const [prior, plan] = withoutRewrites(target, memory, sides);
  return mapChildren(prior, (value, name) => {
    const isUnchanged = alike(childOf(root, name) ?? root, childAt(plan, name) ?? null, value, SPELLING);
    return isUnchanged ? (childAt(sides[1], name) ?? null) : value;
  });
}

/** The plan shows such drift as if it were undone, so the user must be told that it is not. */
export function warnOfDriftLeft(call: Call, root: Attribute, prior: Value, withoutDrift: Value): void {
  for (const [name, member] of root.members) {
    if (sameMeaning(member, childAt(prior, name), childAt(withoutDrift, name))) continue;
    const detail =
      `A part of ${name} that the configuration does not set has changed outside Terraform. Undoing that would replace ` +
      "the object, so the object keeps the change, and state will take note of it.";
    call.warn(`The change to ${name} outside Terraform stays`, { detail, path: [name] });
  }
}

/** Without a memory, a value in the API's form cannot be told from another value. Only the user can. */
export function explainReplacement(call: Call, root: Attribute, paths: readonly Path[], [prior, plan]: Sides): void {
  for (const path of paths) {
    const attribute = path.reduce((parent, step) => childOf(parent, step) ?? parent, root);
    const kept = valueAt(prior, path) ?? null;
    const planned = valueAt(plan, path) ?? null;
    const hasOtherForms = attribute.type.kind !== "bool" && attribute.type.kind !== "number";
    if (isNull(kept) || holdsUnknown(planned) || !(hasOtherForms || isNull(planned))) continue;

    const name = showPath(root, path);
    const detail =
      `This API may keep a value in another form than it was sent, and it is not known what was sent for this object. ` +
      `If you do not mean to change ${name}, write what the API has, and the object stays:\n\n` +
      `${name} = ${expression(attribute, kept)}`;
    call.warn(`${name} forces a replacement, but may only be written differently`, { detail, path });
  }
}
