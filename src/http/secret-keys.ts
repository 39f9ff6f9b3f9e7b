/** The keys under which an API's bodies hold what a schema marks sensitive or write-only. */
import { foldKey, NO_KEYS, type SecretKeys } from "../log/secret-keys.ts";
import { holdsSecret, isSecret } from "../schema/convert/secrets.ts";
import { type Attribute, partsOf } from "../schema/define/attribute.ts";

/** A tuple's parts have no keys, and a flat union's lose theirs on the way to the API. */
const hidesKeys = ({ kind, spec }: Attribute): boolean =>
  kind === "tuple" || (kind === "union" && spec.convert !== undefined);

function* keysIn(attribute: Attribute): Generator<string> {
  if (!holdsSecret(attribute)) return;
  const parts = partsOf(attribute);
  if (isSecret(attribute) || (hidesKeys(attribute) && parts.some(isSecret))) {
    // Its whole value is masked, so the keys inside it, such as `name`, can stay readable elsewhere.
    yield attribute.key;
    yield String(attribute.path.at(-1));
    return;
  }
  for (const part of parts) yield* keysIn(part);
}

export function secretKeysOf(root: Attribute | undefined): SecretKeys {
  return root ? new Set(keysIn(root).map(foldKey)) : NO_KEYS;
}
