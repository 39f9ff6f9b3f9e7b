/** Compares what `readAll` says of an object with what `read` does. */
import type { Call } from "../../lifecycle/call/call.ts";
import type { ResourceRequest } from "../../lifecycle/call/resource-request.ts";
import { callRead, readListed } from "../../lifecycle/operations/resource/read.ts";
import { keyOf, listAll } from "../../lifecycle/operations/resource/read-all.ts";
import { noLongerReturned } from "../../lifecycle/result/returned-before.ts";
import { RewriteMemory } from "../../lifecycle/result/rewrites/memory.ts";
import { takeResult, WHOLE } from "../../lifecycle/result/take-result.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { childAt, isNull, type Value } from "../../values/value.ts";
import { type Difference, differences } from "./fault-report.ts";

/** Gives `undefined` if `readAll` does not yield the object at all. */
export async function listedDifferences(
  call: Call,
  target: ResourceRequest,
  stored: Value,
): Promise<Difference[] | undefined> {
  const { resource } = target;
  const { root } = resource.block;
  const memory = RewriteMemory.of(target);
  const state = memory?.inApiForm(stored) ?? stored;
  const known = memory?.forHandlers(stored) ?? stored;

  const item = (await listAll(call, resource, known)).get(keyOf(resource, known) ?? "");
  if (item === undefined) return undefined;
  // A refresh would not use such an item, but ask `read`.
  if (noLongerReturned(target, item).length > 0) return [];

  const data = await readListed(call, target, known, item);
  const listed = takeResult(call, root, { handler: "readAll", data }, state, WHOLE);
  const differing = [...differences(root, state, listed)];
  if (differing.length > 0) return differing;

  // State keeps a required value that an item lacks. That shows no difference now, but would hide any drift.
  const read = Object(await callRead(call, target, known, toPlain(root, known, "state")));
  const lacking = [...root.members].filter(([name, { key, configurable, unreadable }]) => {
    const isSet = configurable && !unreadable && !isNull(childAt(state, name) ?? null);
    return isSet && read[key] !== undefined && Object(data)[key] === undefined;
  });
  return lacking.map(([name, attribute]) => ({
    attribute,
    path: [name],
    expected: childAt(state, name) ?? null,
    found: null,
  }));
}
