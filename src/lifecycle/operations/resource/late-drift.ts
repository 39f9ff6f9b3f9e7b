/**
 * Under `rewrites`, whatever an update's result differs in is remembered as the API's form. Somebody may have changed
 * the object since the plan was made, and that must not be remembered so. A read before the update tells the two apart.
 */
import { fromPlain } from "../../../schema/convert/from-plain.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { childAt, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { Reconciler } from "../../result/reconcile.ts";
import { isRoundTripped, sameMeaning } from "../../result/rewrites/meaning.ts";
import type { RewriteMemory } from "../../result/rewrites/memory.ts";
import { WHOLE } from "../../result/take-result.ts";
import type { Change } from "./finish.ts";
import { tryRead } from "./read-back.ts";

/** The API's value of each attribute that has changed since the last refresh, by its name. */
export type LateDrift = ReadonlyMap<string, Value>;

export async function findLateDrift(
  call: Call,
  target: ResourceRequest,
  memory: RewriteMemory,
  { prior, plan }: Change,
): Promise<LateDrift> {
  const { root } = target.resource.block;
  const drift = new Map<string, Value>();
  const data = await tryRead(call, target, plan, toPlain(root, memory.forHandlers(prior), "state"));
  if (!data) return drift;

  const refreshed = memory.inApiForm(prior);
  const given = fromPlain(root, data, { fromApi: true, report() {} });
  const present = new Reconciler(WHOLE).reconcile(root, given, refreshed, []);
  for (const [name, member] of root.members) {
    const value = childAt(present, name) ?? null;
    const hasChanged = isRoundTripped(member) && !sameMeaning(member, value, childAt(refreshed, name));
    if (hasChanged && !memory.isWithheld(name)) drift.set(name, value);
  }
  return drift;
}

/** The result, with each drifted attribute that the update leaves alone as it was. The next refresh then shows it. */
export function withoutLateDrift(
  call: Call,
  { resource }: ResourceRequest,
  memory: RewriteMemory,
  { prior, plan, drift }: Change & { readonly drift: LateDrift },
  result: unknown,
): unknown {
  if (drift.size === 0) return result;
  const refreshed = memory.inApiForm(prior);
  const asBefore: Record<string, unknown> = {};
  for (const [name, member] of resource.block.root.members) {
    const seen = drift.get(name);
    if (seen === undefined) continue;
    const before = childAt(prior, name) ?? null;
    if (!sameMeaning(member, before, childAt(plan, name))) {
      // The update was to set the whole attribute, so drift that is left in it is an error.
      memory.noteSeen(name, before, seen);
      continue;
    }
    asBefore[member.key] = toPlain(member, childAt(refreshed, name) ?? null, "state");
    const detail = "It has changed outside Terraform since the plan was made. Plan again to see what is left of that.";
    call.warn(`${name} has changed since the plan`, { detail, path: [name] });
  }
  return { ...Object(result), ...asBefore };
}
