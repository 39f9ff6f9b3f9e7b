import type { Router } from "../mux/router.ts";
import { type Attribute, descendants, isComputedBlock } from "../schema/define/attribute.ts";
import { DefinitionError } from "../schema/define/spec.ts";
import { formatPath } from "../values/path.ts";
import type { Protocol } from "./rpc.ts";

/** The members of nested attributes that need a flag of their own, which a protocol 5 object type cannot give. */
function* flaggedMembers(root: Attribute): Generator<string> {
  for (const parent of descendants(root)) {
    if (parent.form !== "nested" || !parent.configurable || parent.writeOnly) continue;
    for (const { spec, computed, path } of parent.members.values()) {
      const what = spec.writeOnly ? "is write-only" : spec.computed ? "is computed" : computed && "has a default";
      if (what) yield `${formatPath(path)} ${what}`;
    }
  }
}

/** What keeps a provider from protocol 5. State stores do not: under 5 they are left out. */
function protocol5Obstacles(router: Router): string[] {
  const definitions = (["resource", "dataSource", "ephemeral", "action"] as const).flatMap((kind) => router.all(kind));
  return definitions.flatMap(({ name, block }) => [
    ...flaggedMembers(block.root).map(
      (problem) => `in ${name}, ${problem} inside a nested attribute. Make its parent a .block(), or use protocol 6.`,
    ),
    ...descendants(block.root)
      .filter(isComputedBlock)
      .map(({ path }) => `in ${name}, ${formatPath(path)} is a computed block. Remove .block(), or use protocol 6.`),
  ]);
}

/** The protocols that a provider serves, lowest first: all that it can, or only `pinned`. */
export function protocolsOf(router: Router, pinned?: Protocol): Protocol[] {
  const obstacles = pinned === 6 ? [] : protocol5Obstacles(router);
  if (pinned === 5 && obstacles.length > 0)
    throw new DefinitionError("Protocol 5 cannot express this provider", obstacles);
  if (pinned) return [pinned];
  return obstacles.length > 0 ? [6] : [5, 6];
}
