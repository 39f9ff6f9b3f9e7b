/** Under `rewrites`, the API's form of a value must be learned at apply. If the result lacks it, `read` is asked. */
import { readBack } from "../../../provider/options/internals.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isPlainObject } from "../../../values/describe.ts";
import type { Value } from "../../../values/value.ts";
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
  if (readBack.has(Object(result)) || call.signal.aborted) return result;
  const given: Record<string, unknown> = { ...Object(result) };
  const members = [...target.resource.block.root.members.values()];
  const lacking = members.filter((member) => isRoundTripped(member) && Object(result)[member.key] === undefined);
  if (lacking.length === 0) return result;

  try {
    const found = await callRead(call, target, plan, { ...known, ...given });
    if (!isPlainObject(found)) return result;
    const returned = members.map(({ key }) => [key, Object(result)[key]]);
    const learned = lacking.map((member) => [member.key, valueRead(call, member, found)]);
    const entries = [...returned, ...learned].filter(([, value]) => value !== undefined);
    return { ...given, ...Object.fromEntries(entries) };
  } catch (error) {
    // The write has succeeded, and must not be failed for this. At worst, the next plan shows the API's form as drift.
    call.log.warn("could not read the object back", { error: String(error) });
    return result;
  }
}

/**
 * A read that leaves a value out says that it is unset, so an update that was to set it has been ignored. A create is
 * not failed for that: its object would be replaced at every apply. The next plan shows the value, and its update fails.
 */
function valueRead(call: Call, member: Attribute, found: Readonly<Record<string, unknown>>): unknown {
  const value = found[member.key];
  return value === undefined && !call.creating && !keptIfOmitted(member) ? null : value;
}
