/** Finds values that a handler did return, but where the schema does not look for them. */

import { fold } from "../../schema/compare/fingerprint.ts";
import { memberByKey, pathInKeys } from "../../schema/convert/paths.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { isPlainObject } from "../../values/describe.ts";
import { formatPath } from "../../values/path.ts";
import type { Call } from "../call/call.ts";
import { type GivenResult, replyOfCreate } from "./mismatch.ts";

/** Each is worth one warning, however many objects a session reads. */
const warned = new WeakMap<object, Set<Attribute>>();

/** Warns of each omitted member that the data has in another spelling, such as `maxRetries` for `max_retries`. */
export function warnOfOtherSpellings(
  call: Call,
  handler: string,
  [omitted, data, parent]: readonly [readonly Attribute[], object, Attribute],
): void {
  const strays = Object.entries(data).filter(([key, value]) => (value ?? null) !== null && !memberByKey(parent, key));
  if (strays.length === 0) return;
  const byFolded = new Map(strays.map(([key]) => [fold(key), key]));
  const seen = warned.get(call.session) ?? new Set();
  warned.set(call.session, seen);
  for (const member of omitted) {
    const { key } = member;
    const stray = byFolded.get(fold(key));
    if (stray === undefined || seen.has(member)) continue;
    seen.add(member);
    const detail =
      `\`${handler}\` returned \`${stray}\`, which is ignored, and no \`${key}\`. This is a bug in the provider: ` +
      "the schema's key must be the API's, from which Terraform's name is derived.";
    call.warn(`The provider returned ${stray} where ${formatPath(pathInKeys(call.root, member.path))} belongs`, {
      detail,
      path: member.path,
    });
  }
}

const namesAnAttribute = (root: Attribute, data: object): boolean =>
  root.members.values().some(({ key }) => key in data);

/** The keys of a result in which none is an attribute. */
export function foreignKeys(root: Attribute, data: unknown): string[] {
  return isPlainObject(data) && !namesAnAttribute(root, data) ? Object.keys(data) : [];
}

/** The object inside a result such as `{ data: { id, name } }`, with the way to it. */
export function enveloped(root: Attribute, data: unknown, depth = 2): { keys: string[]; inner: object } | undefined {
  for (const [key, item] of depth > 0 && typeof data === "object" ? Object.entries(data ?? {}) : []) {
    if (isPlainObject(item) && namesAnAttribute(root, item)) return { keys: [key], inner: item };
    const deeper = enveloped(root, item, depth - 1);
    if (deeper) return { ...deeper, keys: [key, ...deeper.keys] };
  }
  return undefined;
}

export function reportForeignKeys(call: Call, result: GivenResult, keys: readonly string[], envelope?: string[]): void {
  const shown = keys.slice(0, 12).join(", ") + (keys.length > 12 ? ", …" : "");
  const fix = envelope ? `Return what is under \`${envelope.join(".")}\`.` : "Return the object itself.";
  const detail = `This is a bug in the provider: \`${result.handler}\` returned only these keys: ${shown}. ${fix}`;
  // What an envelope holds is saved in state. Without one, the reply is all that names the object.
  const reply = envelope ? "" : replyOfCreate(call.root, result);
  call.error("The provider returned none of the attributes", { detail: detail + reply });
}
