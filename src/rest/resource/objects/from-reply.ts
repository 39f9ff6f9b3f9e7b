/** Finds the object in a reply. */
import { reportsFailure } from "../../../http/error-reply.ts";
import { ProviderError } from "../../../provider/errors.ts";
import { isMask } from "../../../schema/compare/masks.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { dataAt } from "../../place.ts";
import type { Takes } from "../options.ts";
import { isSet, type Reply, type Run, urlOf, type Values } from "../run.ts";
import { fits, isReadable, isTrigger, triggersOf } from "./attributes.ts";

/** The attributes that `take` finds in `data` or in the headers. */
export function taken(take: Takes | undefined, data: unknown, headers?: Headers): Values {
  const found = Object.entries(take ?? {}).map(([key, from = ""]) => [
    key,
    typeof from === "string" ? dataAt(data, from) : (headers?.get(from.header) ?? undefined),
  ]);
  return Object.fromEntries(found);
}

/** `data` as an object of attributes, if it is one or `take` makes it one. */
export function objectIn(data: unknown, take: Takes | undefined, headers?: Headers): Values | undefined {
  if (!take) return isPlainObject(data) ? data : undefined;
  if (!isSet(data) && !Object.values(taken(take, data, headers)).some(isSet)) return undefined;
  return { ...(isPlainObject(data) && data), ...taken(take, data, headers) };
}

/** The attributes that a read is there to bring. A link between two objects has none. */
export function expectedMembers(run: Run): Attribute[] {
  const { namingKeys, unsentKeys } = run.blueprint;
  const isKnownAnyway = (key: string): boolean =>
    namingKeys.includes(key) || unsentKeys.has(key) || isTrigger(run.resource.root, key);
  return run.members.filter((member) => isReadable(member) && !isKnownAnyway(member.key));
}

/** Errors have these too, so in a reply that reports a failure they do not show that it is the object. */
const ALSO_IN_ERRORS = /^(?:status|code|message|type|title|description|reason|path)$/i;

/** Whether a reply is about the object at all. One that is not would pass for "every attribute has been cleared". */
export function describesObject(run: Run, object: Values): boolean {
  const isFailure = reportsFailure(object);
  for (const key in object) {
    if (run.member(key) && !(isFailure && ALSO_IN_ERRORS.test(key))) return true;
  }
  const expected = expectedMembers(run);
  if (expected.length === 0) return !isFailure;

  // An API that leaves out what is unset may have nothing to say of an object whose attributes all are.
  const hasId = run.blueprint.ownKeys.some((key) => !run.member(key)?.configurable);
  const mayAllBeUnset = !hasId && expected.every(({ optional, spec }) => optional || spec.nullable || spec.block);
  return mayAllBeUnset && !isFailure && !("message" in object) && envelopeOf(run, object) === undefined;
}

function envelopeOf(run: Run, body: unknown): string | undefined {
  const holdsAttributes = (inner: unknown): boolean =>
    isPlainObject(inner) && Object.keys(inner).some((key) => run.member(key));
  return Object.keys(Object(body)).find((key) => holdsAttributes(dataAt(body, key)));
}

/** A sentence for the provider's author, if the object seems to lie deeper in the reply. */
export function envelopeAdvice(run: Run, body: unknown): string {
  const envelope = envelopeOf(run, body);
  if (envelope === undefined || envelope === run.blueprint.at) return "";
  return `\n\nTo mend the provider: if the object lies under \`${envelope}\`, give the resource \`at: "${envelope}"\`.`;
}

export function notTheObject(run: Run, reply: Reply): ProviderError {
  return new ProviderError(`The API's reply is not the ${run.blueprint.noun || "object"}`, {
    detail:
      `${urlOf(reply)} answered ${reply.status} with ${run.show(reply.body)}. ` +
      `This is not taken to mean that the object is gone or has changed.${envelopeAdvice(run, reply.body)}`,
  });
}

/** Many APIs tell a secret of their own making once, and give stars or nothing from then on. */
const isWithheld = (member: Attribute, value: unknown): boolean =>
  member.sensitive && !member.configurable && (value === "" || isMask(value));

/** The API's object, with what it cannot say or says in another way. `known` is what it was asked for by. */
export function completed(run: Run, object: Values, known: Values): Values {
  const { namingKeys, ownKeys, unsentKeys } = run.blueprint;
  const { root } = run.resource;
  const whole: Record<string, unknown> = { ...object };

  for (const key of unsentKeys) whole[key] ??= known[key];
  for (const key of triggersOf(root).values()) whole[key] = known[key];
  for (const key of namingKeys) {
    const value = known[key];
    if (!isSet(value) || whole[key] === value) continue;
    // It was found under this parent, whichever way the reply names that. Its own name may come with the parent's.
    const isFullName = typeof whole[key] === "string" && whole[key].endsWith(`/${value}`);
    if (!ownKeys.includes(key) || !isSet(whole[key]) || isFullName) whole[key] = value;
  }
  if (root.holds.sensitive) {
    for (const member of root.members.values()) if (isWithheld(member, whole[member.key])) delete whole[member.key];
  }
  return whole;
}

/** What can be learned from the reply to a write. It need not have the shape of a read's, so what does not fit is left. */
export function usablePart(run: Run, object: Values): Values {
  const whole = completed(run, object, run.values);
  const isUsable = (member: Attribute): boolean => {
    const value = whole[member.key];
    const isUsersSecret = member.configurable && member.sensitive && isSet(run.context.config?.[member.key]);
    return isSet(value) && !member.writeOnly && !isUsersSecret && !isMask(value) && fits(member, value);
  };
  return Object.fromEntries(run.members.filter(isUsable).map(({ key }) => [key, whole[key]]));
}

/** A read's result, with the computed values that only an earlier reply had, such as a secret that is told once. */
export function withEarlierValues(parent: Attribute, earlier: unknown, read: unknown): unknown {
  if (!parent.holds.computed && parent.configurable) return read;
  if (Array.isArray(read) && Array.isArray(earlier) && parent.element) {
    const { element } = parent;
    return read.map((item) => withEarlierValues(element, sameElement(earlier, item), item));
  }
  if (!isPlainObject(read) || !isPlainObject(earlier) || parent.spec.convert) return read;

  const { element } = parent;
  if (element) {
    const entries = Object.entries(read).map(([key, item]) => [key, withEarlierValues(element, earlier[key], item)]);
    return Object.fromEntries(entries);
  }

  const merged = { ...read };
  for (const member of parent.members.values()) {
    const { key } = member;
    const isMissing = read[key] === undefined || (member.sensitive && (!read[key] || isMask(read[key])));
    const isApis = member.spec.computed || !member.configurable;
    if (!isMissing) merged[key] = withEarlierValues(member, earlier[key], read[key]);
    else if (isApis && isSet(earlier[key])) merged[key] = earlier[key];
  }
  return merged;
}

/** Elements may have moved, and must not get each other's secrets. */
function sameElement(earlier: readonly unknown[], item: unknown): unknown {
  const key = ["id", "name"].find((name) => isSet(dataAt(item, name)));
  if (key === undefined) return undefined;
  return earlier.find((other) => dataAt(other, key) === dataAt(item, key));
}
