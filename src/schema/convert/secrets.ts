import { rememberSecret } from "../../log/secrets.ts";
import { isPlainObject } from "../../values/describe.ts";
import { Decimal } from "../../values/number.ts";
import { MAX_DEPTH } from "../../values/path.ts";
import { childrenOf, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";

export const isSecret = (attribute: Attribute): boolean => attribute.sensitive || attribute.writeOnly;

export const holdsSecret = ({ holds }: Attribute): boolean => holds.sensitive || holds.writeOnly;

/** Calls `found` with the text of each sensitive or write-only part of a value. */
export function eachSecret(attribute: Attribute, value: Value, found: (secret: string) => void): void {
  if (!holdsSecret(attribute)) return;
  const inner = unwrap(value);
  if (typeof inner === "string" || typeof inner === "number" || inner instanceof Decimal) found(String(inner));
  for (const [key, child] of childrenOf(inner)) eachSecret(childOf(attribute, key) ?? attribute, child, found);
}

/** Has logs and diagnostics mask this value if it is a secret. Containers are left to the conversion of their parts. */
export function rememberSecrets(attribute: Attribute, value: Value): void {
  if (isSecret(attribute) && !attribute.element && attribute.members.size === 0)
    eachSecret(attribute, value, rememberSecret);
}

/** The API's form of a secret, such as its base64, is as secret. */
export function rememberConverted(attribute: Attribute, converted: unknown, depth = 0): void {
  if (!isSecret(attribute) || depth > MAX_DEPTH) return;
  if (["string", "number", "bigint"].includes(typeof converted)) rememberSecret(String(converted));
  else if (Array.isArray(converted) || isPlainObject(converted)) {
    for (const part of Object.values(converted)) rememberConverted(attribute, part, depth + 1);
  }
}
