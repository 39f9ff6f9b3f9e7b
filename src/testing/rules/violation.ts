import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childrenOf, isNull, type Value } from "../../values/value.ts";

/** One of Terraform's rules, broken. The text never quotes a value, which may be secret. */
export interface Violation {
  readonly path: Path;
  readonly problem: string;
}

/** Terraform wants write-only attributes null in everything that a provider sends back. */
export function* keptWriteOnly(attribute: Attribute, value: Value, path: Path = []): Generator<Violation> {
  if (!attribute.holds.writeOnly || isNull(value)) return;
  if (attribute.writeOnly) return yield { path, problem: "it is write-only, and must be null" };
  for (const [key, child] of childrenOf(value)) {
    yield* keptWriteOnly(childOf(attribute, key) ?? attribute, child, [...path, key]);
  }
}
