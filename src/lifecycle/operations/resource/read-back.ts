/**
 * Under `rewrites`, the API's form of a value must be learned at apply. If the result lacks it, `read` is asked.
 * What even a read lacks, the API has not kept.
 */
import { readBack } from "../../../provider/options/internals.ts";
import { alike } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { formatPath } from "../../../values/path.ts";
import { childAt, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { keptIfOmitted } from "../../result/null-results.ts";
import { isRoundTripped } from "../../result/rewrites/meaning.ts";
import { callRead } from "./read.ts";

/** `known` is the object as plain data, as far as it is known without the result. */
export async function withValuesReadBack(
  call: Call,
  target: ResourceRequest,
  { plan, known }: { readonly plan: Value; readonly known: object },
  result: unknown,
): Promise<unknown> {
  const isFromRead = readBack.has(Object(result));
  // A `restResource` has looked into what its update's read lacks already.
  if (isFromRead ? !call.creating : !target.resource.rewrites || call.signal.aborted) return result;
  const given: Record<string, unknown> = { ...Object(result) };
  const members = [...target.resource.block.root.members];
  const lacking = members.filter(([, member]) => isRoundTripped(member) && Object(result)[member.key] === undefined);
  if (lacking.length === 0) return result;

  const found = isFromRead ? given : await tryRead(call, target, plan, { ...known, ...given });
  if (!found) return result;
  const returned = members.map(([, { key }]) => [key, Object(result)[key]]);
  const learned = lacking.map(([name, member]) => {
    const value = found[member.key];
    return [member.key, value === undefined ? whenNotShown(call, target, member, childAt(plan, name) ?? null) : value];
  });
  const entries = [...returned, ...learned].filter(([, value]) => value !== undefined);
  return { ...given, ...Object.fromEntries(entries) };
}

/** A read that only adds to what is known, so that its failure must not fail the apply. */
export async function tryRead(
  call: Call,
  target: ResourceRequest,
  limits: Value,
  state: unknown,
): Promise<Readonly<Record<string, unknown>> | undefined> {
  try {
    const found = await callRead(call, target, limits, state);
    return isPlainObject(found) ? found : undefined;
  } catch (error) {
    call.log.warn("could not read the object beside its write", { error: String(error) });
    return undefined;
  }
}

/** What a value that the read has left out counts as: null if the API has not kept it, or else nothing, for "as planned". */
function whenNotShown(call: Call, { resource }: ResourceRequest, member: Attribute, planned: Value): null | undefined {
  if (keptIfOmitted(member) || alike(member, planned, null, REPLY)) return undefined;
  const wouldReplace = Boolean(member.spec.replace) || !resource.handlers.update;
  const isWithheldSecret = resource.rewrites && member.sensitive;
  if (!call.creating || wouldReplace || isWithheldSecret) return null;

  // A create that failed for this would be replaced at every apply, while an update may yet set the value.
  const name = formatPath(member.path);
  const detail =
    `A read of the new object does not show ${name}, so the next plan will set it again.\n\n` +
    "To mend the provider: if the API never returns it, add .unreadable().";
  call.warn(`The API may not have kept ${name}`, { detail, path: member.path });
  return undefined;
}
