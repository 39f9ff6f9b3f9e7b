/** Terraform's names for the members of one object. */
import { NAME, snakeCase } from "../../schema/define/names.ts";
import { RESOURCE_RESERVED } from "../../schema/validate/schema-mistakes.ts";
import { claim, snake } from "./words.ts";

/** At the top of a resource, `owner` is its name, which sets a reserved word apart. */
export function namesFor(keys: readonly string[], owner?: string): Map<string, string> {
  const preferred = (key: string): string => {
    const name = NAME.test(key) && /[a-z]/.test(key) ? key : snake(key) || "attribute";
    if (owner !== undefined && RESOURCE_RESERVED.includes(name)) return `${owner}_${name}`.replace(/^\d/, "_$&");
    return name.replace(/^\d/, "_$&");
  };
  // A key that is a name already keeps it, whatever the document adds later.
  const rank = (key: string): number => (preferred(key) === key ? 0 : preferred(key) === snakeCase(key) ? 1 : 2);
  const taken = new Set<string>();
  const ordered = keys.toSorted((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
  return new Map(ordered.map((key) => [key, claim(preferred(key), taken)]));
}
