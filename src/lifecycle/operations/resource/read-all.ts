/** Answers many reads from one pass of a resource's `readAll`. Whenever that is in doubt, `read` is asked instead. */
import { ProviderError } from "../../../provider/errors.ts";
import { namingAttributes, type ResourceDefinition } from "../../../provider/resource.ts";
import { fromPlain } from "../../../schema/convert/from-plain.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { valueKey } from "../../../values/equal.ts";
import { childAt, holdsUnknown, isNull, type Value } from "../../../values/value.ts";
import { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { noLongerReturned } from "../../result/returned-before.ts";
import { iterableFrom } from "./list.ts";

/** Up to this many objects of a type are read one by one: a pass may be long, where the API has many more. */
const FEW = 15;

/** What `readAll` yielded, by `keyOf`. */
export type Listing = Map<string, unknown>;

/** Text that names an object: its identity, or else its `import` attributes. */
export const keyOf = (resource: ResourceDefinition, object: Value): string | undefined =>
  keyBy(namingAttributes(resource), resource, object);

function keyBy(names: readonly string[], { block }: ResourceDefinition, object: Value): string | undefined {
  const parts = names.map((name) => childAt(object, name) ?? null);
  if (parts.every(isNull) || parts.some(holdsUnknown)) return undefined;
  return JSON.stringify(
    names.map((name, at) => valueKey((block.root.members.get(name) ?? block.root).type, parts[at] ?? null)),
  );
}

/** One whole pass. Objects that share a key are left out, since either may be the wrong one. */
export async function listAll(call: Call, resource: ResourceDefinition, state: Value): Promise<Listing> {
  const { handlers, block, provider } = resource;
  if (!handlers.readAll) throw new ProviderError(`${resource.name} has no \`readAll\``, { code: "unimplemented" });
  call.root = block.root;
  call.awaitSecrets(() => block.root.holds.sensitive);
  const within = Object.fromEntries(
    (resource.within ?? []).map((name) => {
      const member = block.root.members.get(name) ?? block.root;
      return [member.key, toPlain(member, childAt(state, name) ?? null, "state")];
    }),
  );
  const objects = iterableFrom("readAll", await call.invoke(handlers.readAll, { within }, provider));
  const listing: Listing = new Map();
  const repeated = new Set<string>();
  const drain = async (): Promise<void> => {
    for await (const item of objects) {
      call.signal.throwIfAborted();
      const data = resource.within && isPlainObject(item) ? { ...within, ...item } : item;
      const key = keyOf(resource, fromPlain(block.root, data, { fromApi: true, report() {} }));
      if (key === undefined) continue;
      if (listing.has(key)) repeated.add(key);
      listing.set(key, data);
    }
  };
  await call.invoke(drain, {}, undefined, provider);
  for (const key of repeated) listing.delete(key);
  return listing;
}

/** The pass is a call of its own, so that it does not end with the read that began it, nor fail it. */
async function pass(first: Call, resource: ResourceDefinition, state: Value): Promise<Listing | undefined> {
  const call = new Call(first.session, first.capabilities, () => ({ tf_resource_type: resource.name }));
  const listing = await call.run(() => listAll(call, resource, state));
  const { failed } = call;
  for (const { summary, detail } of call.takeDiagnostics()) {
    if (failed) call.log.warn("readAll failed, so each object is read alone", { summary, detail });
    else first.warn(summary, { detail });
  }
  return failed ? undefined : listing;
}

/** What the pass has for this object, or `undefined` if `read` must be asked. Each answer is used once. */
export async function fromReadAll(call: Call, target: ResourceRequest, state: Value): Promise<unknown> {
  const { resource } = target;
  const { session } = call;
  if (!resource.handlers.readAll || session.hasWritten) return undefined;
  const list = `${resource.name} ${keyBy(resource.within ?? [], resource, state)}`;
  const reads = session.reads.get(list) ?? { count: 0 };
  session.reads.set(list, reads);
  if (++reads.count <= FEW) return undefined;
  reads.listing ??= pass(call, resource, state);
  const listing = await call.wait(reads.listing);
  const key = keyOf(resource, state);
  if (key === undefined || session.hasWritten) return undefined;
  const data = listing?.get(key);
  listing?.delete(key);
  // Many lists give less of an object than a read does, which would hide drift.
  return noLongerReturned(target, data).length > 0 ? undefined : data;
}
