/** Recognises a failure that came with a good status, such as `200 {"error": "expired"}`. */
import { maskBody } from "../log/http/credentials.ts";
import { foldKey } from "../log/secret-keys.ts";
import { snapshot } from "../log/snapshot.ts";
import { memberByKey } from "../schema/convert/paths.ts";
import type { Attribute } from "../schema/define/attribute.ts";
import { isPlainObject } from "../values/describe.ts";
import { secretKeysOf } from "./secret-keys.ts";

const MAX_SHOWN = 2000;

/** The members that an error has, whether or not an object has them too. The keys are folded. */
const ABOUT_ERRORS =
  /^(?:error\w*|messages?|msg|code|status(?:code)?|type|title|details?|description|reason|hint|ok|success|path|time(?:stamp)?|meta|extensions|jsonapi|links|warnings?|responsemetadata|(?:request|trace|correlation)id)$/;

export function isBlank(value: unknown): boolean {
  if (typeof value === "object" && value !== null) return Object.keys(value).length === 0;
  return !value;
}

/** APIs that always send `error` have many ways to say that there is none. */
export function isNoError(value: unknown): boolean {
  if (typeof value === "string") return /^(?:0?|ok|none|success)$/i.test(value);
  return isBlank(value) || (isPlainObject(value) && value.code === 0);
}

function saysFailure(name: string, value: unknown): boolean {
  const key = foldKey(name);
  if (key === "error" || key === "errors") return !isNoError(value);
  if (key === "ok" || key === "success") return value === false;
  if (key !== "status" && key !== "code") return false;
  return /^(?:error|fail\w*|[45]\d\d)$/i.test(String(value));
}

/** Whether a body says that something failed. That may be the request, or the job that the body describes. */
export function reportsFailure(body: unknown): boolean {
  return isPlainObject(body) && Object.keys(body).some((name) => saysFailure(name, body[name]));
}

/** GraphQL leaves a null where the data would have been: `{"data": {"server": null}}`. */
export function holdsNothing(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return isPlainObject(value) ? Object.values(value).every(holdsNothing) : value === null || value === undefined;
}

/** Whether a body is an error and nothing else. A member that `root` has is an attribute, whatever its name. */
export function isErrorReply(body: unknown, root: Attribute | undefined): body is Record<string, unknown> {
  if (!isPlainObject(body)) return false;
  const isAttribute = (name: string): boolean => root !== undefined && memberByKey(root, name) !== undefined;
  const names = Object.keys(body);
  // The few names that can say so are looked at first, since every result comes through here.
  const fails = names.some(
    (name) => /^(?:err|ok|succ|stat|code)/i.test(name) && saysFailure(name, body[name]) && !isAttribute(name),
  );
  if (!fails) return false;

  // The `id` of JSON-RPC is the request's.
  if ("jsonrpc" in body) return true;

  // An error may come with part of the data. Beside a flat no, only the object's own attributes count as that.
  const saysNo = body.ok === false || body.success === false;
  const isData = (name: string): boolean => {
    if (ABOUT_ERRORS.test(foldKey(name)) || holdsNothing(body[name])) return false;
    return isAttribute(name) || (typeof body[name] === "object" && !saysNo);
  };
  return !names.some(isData);
}

/** A reply for a message: as JSON, masked and short. */
export function showReply(body: unknown, root: Attribute | undefined): string {
  if (body === undefined) return "(empty)";
  const text = maskBody(JSON.stringify(snapshot(body)), secretKeysOf(root));
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}
