import { rememberSecret } from "../../../log/secrets.ts";
import { ProviderError } from "../../../provider/errors.ts";
import { defaultOf } from "../../../schema/convert/from-plain.ts";
import { holdsSecret, isSecret } from "../../../schema/convert/secrets.ts";
import { unsetOf } from "../../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import { describeFound, isPlainObject } from "../../../values/describe.ts";
import { fromJson, parseJson } from "../../../values/json.ts";
import { ValueError } from "../../../values/path.ts";
import type { Type } from "../../../values/type.ts";
import { heldByTerraform, isNull, mapChildren, type Value } from "../../../values/value.ts";

/** State or identity as Terraform stored it, in whichever schema was current then. */
export interface RawState {
  readonly json: Uint8Array;
  readonly flatmap: ReadonlyMap<string, string>;
}

function noteTexts(json: unknown): void {
  if (typeof json === "string") heldByTerraform(json);
  else if (typeof json === "object" && json !== null) Object.entries(json).flat().forEach(noteTexts);
}

export function parseStored(raw: RawState | undefined): unknown {
  if (raw?.json.length) {
    const text = new TextDecoder().decode(raw.json);
    const json = parseJson(text);
    if (text.normalize("NFC") !== text) noteTexts(json);
    return json;
  }
  if (!raw?.flatmap.size) return null;
  throw new ProviderError("This state is in the format of Terraform 0.11", {
    detail:
      "The provider cannot read flatmap state. Run `terraform apply -refresh-only` with a release of the provider that " +
      "can, which rewrites it; or remove the resource from state and import it.",
    code: "unimplemented",
  });
}

/** Reads stored data in the current schema. `remedy` says what to do if it does not fit. */
export function readStored(type: Type, json: unknown, remedy: string): Value {
  try {
    if (!isPlainObject(json)) throw new ValueError(`expected an object, found ${describeFound(json)}`);
    return fromJson(type, json);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    throw new ProviderError("The stored state does not fit the schema", {
      detail: `${error.message}. Nothing was changed. ${remedy}`,
    });
  }
}

/** Makes stored state whole: an attribute added since gets its default, a block its empty form. */
export function completeState(attribute: Attribute, value: Value): Value {
  if (attribute.writeOnly) return null;
  if (isNull(value) && attribute.spec.default && attribute.computed && !attribute.unreadable)
    return defaultOf(attribute);
  const present = isNull(value) ? (unsetOf(attribute) ?? value) : value;
  return mapChildren(present, (child, key) => completeState(childOf(attribute, key) ?? attribute, child));
}

/** Masks what stored data holds under the names of secret attributes, before an author's code sees it. */
export function rememberStoredSecrets(attribute: Attribute | undefined, json: unknown): void {
  if (!attribute || !holdsSecret(attribute) || json === null) return;
  if (typeof json !== "object") {
    if (isSecret(attribute) && typeof json !== "boolean") rememberSecret(String(json));
    return;
  }
  // A dynamic value is stored with its type, whose words are no secret.
  const wrapper = attribute.kind === "dynamic" && "type" in json && "value" in json && Object.keys(json).length === 2;
  for (const [key, item] of Object.entries(wrapper ? [json.value] : json)) {
    rememberStoredSecrets(childOf(attribute, key) ?? (isSecret(attribute) ? attribute : undefined), item);
  }
}
