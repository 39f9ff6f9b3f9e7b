import { isWhole, type Numeric, nearestDouble } from "../../values/number.ts";
import { MAX_DEPTH } from "../../values/path.ts";
import { childrenOf, isMembers, isUnknown, type Members, unwrap, type Value } from "../../values/value.ts";
import { showValue } from "../convert/show.ts";
import { isChosen } from "../convert/unset-and-empty.ts";
import type { Attribute } from "../define/attribute.ts";
import { FORMATS } from "../define/formats.ts";

/** What the builder's own kind demands of a value that is set and known, beyond the type that Terraform enforces. */
export function kindProblem(attribute: Attribute, value: Value): string | undefined {
  const unless = (fine: boolean, demand: string): string | undefined =>
    fine ? undefined : `${demand} It is ${showValue(attribute, value)}.`;
  switch (attribute.kind) {
    case "enum": {
      const { choices = [] } = attribute.spec;
      if (choices.some((choice) => choice.normalize("NFC") === value)) return undefined;
      return unless(false, `Must be one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}.`);
    }
    case "string": {
      const format = attribute.spec.format && FORMATS[attribute.spec.format];
      return (
        format &&
        unless(format.canonical(String(value)) !== undefined, `Must be ${format.what}, such as "${format.example}".`)
      );
    }
    case "json":
      return isJson(String(value)) ? undefined : "Must be valid JSON. The jsonencode function writes it for you.";
    case "int":
      return unless(Number.isSafeInteger(value), `Must be a whole number between -${SAFE} and ${SAFE}.`);
    case "bigint":
      return unless(isWhole(value as Numeric), "Must be a whole number.");
    case "number":
      return doubleProblem(value as Numeric);
    case "decimal":
    case "dynamic":
      return unstorable(value, 0);
    case "union":
      return isMembers(value) ? unionProblem(attribute, value) : undefined;
    default:
      return undefined;
  }
}

const SAFE = Number.MAX_SAFE_INTEGER;

/** Handlers get the nearest double, which must be neither infinity nor a zero that the user did not write. */
function doubleProblem(value: Numeric): string | undefined {
  const nearest = nearestDouble(value);
  if (!Number.isFinite(nearest)) return `Must be within ±${Number.MAX_VALUE}.`;
  if (nearest === 0 && value !== 0) return `Must be 0, or at least ${Number.MIN_VALUE} away from it.`;
  return undefined;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** What would fail only once the object had been created: state has no infinity, and a result has a depth limit. */
function unstorable(given: Value, depth: number): string | undefined {
  if (depth > MAX_DEPTH) return `Must nest no more than ${MAX_DEPTH} levels deep. Flatten it, or use jsonencode.`;
  const value = unwrap(given);
  if (value === Infinity || value === -Infinity) return "Numbers must be finite.";
  for (const [, child] of childrenOf(value)) {
    const problem = unstorable(child, depth + 1);
    if (problem) return problem;
  }
  return undefined;
}

/** A member that is unknown may yet turn out null, so it counts neither way. */
function unionProblem({ members }: Attribute, value: Members): string | undefined {
  const chosen = [...members].filter(([name, member]) => isChosen(member, value.get(name) ?? null));
  const known = chosen.map(([name]) => name).filter((name) => !isUnknown(value.get(name) ?? null));
  if (chosen.length > 0 && known.length <= 1) return undefined;
  const names = [...members.keys()].join(", ");
  return `Set exactly one of ${names}. ${known.length === 0 ? "None is set" : `${known.join(" and ")} are set`}.`;
}
