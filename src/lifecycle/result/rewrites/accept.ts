/** Takes the result of a create or an update under `rewrites`. */
import { MIN_SECRET_LENGTH } from "../../../log/secrets.ts";
import { spellingsOf } from "../../../log/spellings.ts";
import { eachSecret } from "../../../schema/convert/secrets.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import { childAt, childrenOf, isNull, mapChildren, unwrap, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { isDifference, type Mismatch, type Reconciled } from "../mismatch.ts";
import { RewriteJudge } from "./judge.ts";
import type { RewriteMemory } from "./memory.ts";

interface Applied {
  readonly prior: Value;
  readonly plan: Value;
  readonly config: Value;
}

/** Has each attribute that differs from the plan judged again, now that the API may have rewritten it. */
export function acceptRewrites(
  { resource }: ResourceRequest,
  memory: RewriteMemory,
  { prior, plan, config }: Applied,
  result: Reconciled,
): Reconciled {
  const differing = new Set(result.mismatches.filter(isDifference).map(({ path }) => path[0]));
  const judge = new RewriteJudge();
  const value = mapChildren(result.value, (found, key) => {
    const name = String(key);
    const attribute = resource.block.root.members.get(name);
    if (!attribute || !differing.has(name)) return found;
    return judge.judge({
      attribute,
      owner: attribute,
      path: [name],
      planned: childAt(plan, name) ?? null,
      found,
      config: childAt(config, name),
      history: memory.historyOf(name, prior),
      replaces: !resource.handlers.update || Boolean(attribute.spec.replace),
    });
  });
  const others: Mismatch[] = result.mismatches.filter((mismatch) => !isDifference(mismatch));
  return { value, mismatches: [...others, ...judge.mismatches] };
}

/** The attributes in whose API form a write-only value has turned up. Nothing of those may be stored. */
export function echoingWriteOnly(call: Call, root: Attribute, config: Value, state: Value, found: Value): string[] {
  const secrets = writeOnlyTexts(root, config).flatMap((text) => [...spellingsOf(text)]);
  const holdsSecret = (object: Value, name: string): boolean => holdsAny(childAt(object, name) ?? null, secrets);
  const names = [...root.members.keys()].filter((name) => holdsSecret(found, name) && !holdsSecret(state, name));
  for (const name of names) {
    const detail =
      `The API has put a write-only value into ${name}, so its form of ${name} cannot be stored. ` +
      "State keeps the configured value, and changes outside Terraform will not show.";
    call.warn(`Drift in ${name} cannot be seen`, { detail, path: [name] });
  }
  return names;
}

function writeOnlyTexts(attribute: Attribute, config: Value): string[] {
  if (!attribute.holds.writeOnly || isNull(config)) return [];
  if (!attribute.writeOnly) {
    return [...childrenOf(config)].flatMap(([key, child]) =>
      writeOnlyTexts(childOf(attribute, key) ?? attribute, child),
    );
  }
  const texts: string[] = [];
  eachSecret(attribute, config, (text) => texts.push(text));
  return texts.filter((text) => text.length >= MIN_SECRET_LENGTH);
}

function holdsAny(given: Value, secrets: readonly string[]): boolean {
  const value = unwrap(given);
  if (typeof value === "string") return secrets.some((secret) => value.includes(secret));
  return secrets.length > 0 && [...childrenOf(value)].some(([, child]) => holdsAny(child, secrets));
}
