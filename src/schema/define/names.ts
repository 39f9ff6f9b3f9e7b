/** A schema's *keys* are the API's, and what code speaks. Terraform's *names* are their snake_case, and what users read. */
import { specOf } from "./builder.ts";
import type { Spec } from "./spec.ts";

export const NAME = /^[a-z_][a-z0-9_]*$/;

/** `maxRetries`, `HTTPPort`, `userIDs`, `IPv6` and `x-ttl` give `max_retries`, `http_port`, `user_ids`, `ipv6`, `x_ttl`. */
export function snakeCase(key: string): string {
  if (NAME.test(key)) return key;
  return key
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])([A-Z](?!s(?![a-z])|v\d)[a-z])/g, "$1_$2")
    .replace(/^\W+|\W+$/g, "")
    .replace(/\W+/g, "_")
    .toLowerCase();
}

const memberAt = (members: object | undefined, key: string): Spec | undefined =>
  members && Object.hasOwn(members, key) ? specOf(Reflect.get(members, key)) : undefined;

/** Terraform's name for a key among `members`. Anything else comes back as it is, to be reported where it is used. */
export function nameAmong(members: object | undefined, key: string): string {
  const spec = memberAt(members, key);
  return spec ? (spec.name ?? snakeCase(key)) : key;
}

/** `nameAmong` for keys that reach into objects: `"tls.keyFile"`. */
export function dottedNameAmong(members: object | undefined, keys: string): string {
  const [first = "", ...rest] = String(keys).split(".");
  if (rest.length === 0 || memberAt(members, keys)) return nameAmong(members, keys);
  return `${nameAmong(members, first)}.${dottedNameAmong(memberAt(members, first)?.members, rest.join("."))}`;
}
