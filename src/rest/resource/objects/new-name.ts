/** Finds what names a new object: in the create's reply, in its `Location`, or in the task that makes it. */
import { foldKey } from "../../../log/secret-keys.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { dataAt, withDataAt } from "../../place.ts";
import { valuesInUrl } from "../route.ts";
import { isSet, type Reply, type Run, type Values } from "../run.ts";
import { isSameValue } from "./attributes.ts";

/** What tasks call the object that they work on. The resource's own name counts too. */
const SUBJECTS = ["resource", "target", "entity", "object", "result", "response"];

export const missingKeys = ({ blueprint, values }: Run): string[] =>
  blueprint.neededKeys.filter((key) => !isSet(dataAt(values, key)));

const isId = (value: unknown): boolean => value !== "" && ["string", "number", "bigint"].includes(typeof value);

/** The missing values that `url` has, if it is the object's. */
export function nameInUrl(run: Run, url: unknown, base: string): Values {
  const { home } = run.blueprint;
  const whole = typeof url === "string" ? URL.parse(url, base) : null;
  const found = (home && whole && valuesInUrl(home, whole.href)) ?? {};
  let name: unknown = {};
  for (const key of missingKeys(run)) {
    if (found[key] !== undefined) name = withDataAt({ ...run.values, ...Object(name) }, key, found[key]);
  }
  return Object(name);
}

/** For a reply that does not have the object: its `Location`, or its body if that is the id and nothing else. */
export function nameBesideObject(run: Run, reply: Reply): Values {
  for (const url of [reply.headers.get("location"), reply.headers.get("content-location")]) {
    const name = nameInUrl(run, url, reply.url);
    if (Object.keys(name).length > 0) return name;
  }
  const [key, another] = missingKeys(run);
  // A bare word is as likely to be "Created".
  const isBareId = isId(reply.body) && /^\S*\d\S*$/.test(String(reply.body));
  return key !== undefined && another === undefined && isBareId ? { [key]: reply.body } : {};
}

/** What a task says of the object that it makes. Its own `id` is never that. */
export function nameInTask(run: Run, { body, url }: Reply): Values {
  const [key] = missingKeys(run);
  if (key === undefined || !isPlainObject(body)) return {};
  const subjects = [foldKey(run.blueprint.noun), ...SUBJECTS];

  for (const [name, value] of Object.entries(body)) {
    const folded = foldKey(name);
    const subject = subjects.find((word) => folded.startsWith(word));
    const rest = folded.slice(subject?.length ?? 0);
    if (subject === undefined) continue;
    if (rest === "" && isPlainObject(value) && isId(value[key])) return value;
    if ((rest === "id" || rest === foldKey(key)) && isId(value)) return { [key]: value };
    if (/^(?:url|uri|link|location|href)$/.test(rest)) return nameInUrl(run, value, url);
  }
  return {};
}

/** Whether a reply has a value that was sent, and so is the object rather than a task. */
export function echoesPlan(run: Run, object: Values): boolean {
  const { plan = {} } = run.context;
  return run.members.some((member) => {
    const { key } = member;
    const isTelling = member.kind === "string" && isSet(plan[key]) && !run.blueprint.unsentKeys.has(key);
    return isTelling && isSet(object[key]) && isSameValue(member, plan[key], object[key]);
  });
}
