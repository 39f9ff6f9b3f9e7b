/**
 * Under `omits: "anything"`, a member that a reply lacks may be one that the API never returns, or one that has been
 * cleared. Private data tells the two apart: it notes which attributes the last create or read returned.
 */
import type { ResourceDefinition } from "../../provider/resource.ts";
import { isZero } from "../../schema/convert/unset-and-empty.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { isPlainObject } from "../../values/describe.ts";
import { childAt, type Value } from "../../values/value.ts";
import type { ResourceRequest } from "../call/resource-request.ts";

const KEY = ".returned";

const applies = ({ block }: ResourceDefinition): boolean => block.root.omits === "anything";

export function noteReturned({ resource, privateStore }: ResourceRequest, data: unknown): void {
  if (!applies(resource)) return;
  const has = ({ key, unreadable }: Attribute): boolean => !unreadable && (Object(data)[key] ?? null) !== null;
  privateStore.set(
    KEY,
    [...resource.block.root.members].filter(([, member]) => has(member)).map(([name]) => name),
  );
}

/** The attributes that the API has returned before, and that `data` lacks. */
export function noLongerReturned({ resource, privateStore }: ResourceRequest, data: unknown): [string, Attribute][] {
  if (!applies(resource)) return [];
  const before = new Set([privateStore.get(KEY) ?? []].flat());
  const given = resource.within ?? [];
  return [...resource.block.root.members].filter(
    ([name, { key }]) => before.has(name) && !given.includes(name) && Object(data)[key] === undefined,
  );
}

/** A read's result with null for what has been cleared. A wrong guess must cost no more than an update. */
export function withCleared(target: ResourceRequest, state: Value, data: unknown): unknown {
  if (!isPlainObject(data) || !target.resource.handlers.update) return data;
  const cleared = noLongerReturned(target, data).filter(([name, member]) => {
    const { configurable, optional, holds, spec } = member;
    const mendable = configurable && optional && !holds.replace && !holds.sensitive && !spec.stable;
    return mendable && !isZero(member, childAt(state, name) ?? null);
  });
  return cleared.length === 0 ? data : { ...data, ...Object.fromEntries(cleared.map(([, { key }]) => [key, null])) };
}
