/** Which members hold secrets. A false alarm hides a value in plans, and a miss prints a secret, so this leans to alarm. */
import { hasPasswordWord, hasSecretWord } from "../../log/secret-words.ts";
import type { Shape } from "../read/shape.ts";
import { wordsOf } from "./words.ts";

/** A name that ends so says something about a secret, and is not the secret. */
const ABOUT =
  /_(?:ids?|sid|uuid|arn|ur[il]s?|endpoint|types?|kind|names?|at|date|time|methods?|algs?|algorithms?|length|count|ttl|lifespan|lifetime|expir\w+|policy|prefix|format|version|status|scopes?|mode|strategy|source|path|header|param|claims?|audience|issuer|location|hint|fingerprint|description|enabled|required|supported|allowed|field|username|domain|servers)$/;

const URL_WITH_PASSWORD = /^[\w+]+:\/\/[^/@\s]*:[^/@\s]+@/;

const isText = (shape: Shape): boolean =>
  shape.kind === "string" && !shape.choices && !/^date/.test(shape.format ?? "");

/** Text, or something that is not described and may hold some. */
function mayHoldSecret(shape: Shape): boolean {
  if (shape.kind === "array") return isText(shape.element() ?? { ...shape, kind: "string" });
  return isText(shape) || shape.kind === "any" || (shape.kind === "object" && shape.members().size === 0);
}

/** APIs keep only a hash of these, so what they return in its place is never the value. */
export const isPassword = (key: string, shape: Shape): boolean =>
  isText(shape) &&
  (shape.format === "password" || (hasPasswordWord(wordsOf(key).join("_")) && isSecret(key, shape, "")));

/** `owner` names the object that has the member. */
export function isSecret(key: string, shape: Shape, owner: string): boolean {
  if (shape.format === "password") return true;
  if (!mayHoldSecret(shape)) return false;
  const name = wordsOf(key).join("_");
  if (hasSecretWord(name)) return /connection_ur[il]$/.test(name) || !ABOUT.test(name);
  if (shape.examples.some((example) => typeof example === "string" && URL_WITH_PASSWORD.test(example))) return true;
  if (/^ur[il]$/.test(name)) return /connection/i.test(owner);
  // The private parts of a JSON Web Key.
  if (/^(?:[dpqk]|d[pq]|qi)$/.test(name)) return /jwk|keys?$/i.test(owner);
  if (!/(?:^|_)key$|^(?:value|key_alt|pem|plaintext)$/.test(name)) return false;
  const description = shape.description ?? "";
  if (/\b(?:secret|private)\b/i.test(description)) return true;
  const ownerIsSecret = /(?:key|secret|token|credential|password|auth)s?$/.test(wordsOf(owner).join("_"));
  return ownerIsSecret && !/public|ssh/i.test(`${name} ${owner} ${description}`);
}
