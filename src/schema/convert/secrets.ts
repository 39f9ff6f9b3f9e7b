import { rememberSecret } from "../../log/secrets.ts";
import { Decimal } from "../../values/number.ts";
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
