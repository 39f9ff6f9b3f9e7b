/** Names, taken apart and put together. */
import pluralize from "pluralize";
import { snakeCase } from "../../schema/define/names.ts";

/** Lower-case ASCII words. Accents are dropped, and so is whatever has no Latin letters. */
export const wordsOf = (text: string): string[] =>
  snakeCase(text.normalize("NFKD").replace(/\p{M}/gu, "")).split("_").filter(Boolean);

export const snake = (text: string): string => wordsOf(text).join("_");

/** Equal for names that differ only in case and punctuation. */
export const folded = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "") || text;

/** Words that only look like plurals, or whose singular nobody uses. */
const INVARIANT =
  /^(?:.*data|media|.*(?:ss|us)|dns|rdns|tls|mtls|sms|mms|aws|gcs|os|k8s|cors|jwks|https|kms|ecs|eks|nfs|qos|sqs|sns|rds|redis|postgres|kubernetes|saas|nats|ios|apns)$/;

/** Plurals of abbreviations, which English rules get wrong. */
const ABBREVIATION = /^(?:api|sni|uri|ip|id|sku|cpu|gpu|iso|cache|cookie|database|release|license|lease|ca)s$/;

export function singular(text: string): string {
  const words = wordsOf(text);
  const last = words.pop() ?? "";
  const one = ABBREVIATION.test(last) ? last.slice(0, -1) : INVARIANT.test(last) ? last : pluralize.singular(last);
  return [...words, one || last].join("_");
}

/** The key among `keys` that is spelled like one of `wanted`, which come in order of preference. */
export function findKey(keys: Iterable<string>, wanted: readonly string[]): string | undefined {
  const all = [...keys];
  for (const name of wanted) {
    const found = all.find((key) => key === name) ?? all.find((key) => folded(key) === folded(name));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** `name`, or else the first of `name_2`, `name_3`, … that is free. It is then taken. */
export function claim(name: string, taken: Set<string>): string {
  let free = name;
  for (let count = 2; taken.has(free); count++) free = `${name}_${count}`;
  taken.add(free);
  return free;
}
