import type { Block } from "../provider/block.ts";
import { defaultOf } from "../schema/convert/from-plain.ts";
import { type Attribute, descendants } from "../schema/define/attribute.ts";
import { valueKey } from "../values/equal.ts";
import { formatPath } from "../values/path.ts";

/** Everything about an attribute that users can see, apart from its checks: each module runs its own. */
function outline(attribute: Attribute): string {
  const { kind, form, optional, sensitive, spec } = attribute;
  const fallback = valueKey(attribute.type, defaultOf(attribute));
  return JSON.stringify([
    kind,
    form,
    optional,
    sensitive,
    fallback,
    spec.block,
    spec.choices,
    spec.format,
    attribute.key,
    spec.env,
    spec.description,
    spec.deprecated,
  ]);
}

function outlines({ root }: Block): Map<string, string> {
  const byPath = new Map<string, string>();
  for (const attribute of descendants(root)) {
    // A collection and its elements share a path.
    const path = formatPath(attribute.path);
    byPath.set(path, (byPath.get(path) ?? "") + outline(attribute));
  }
  return byPath;
}

/** The first attribute in which two schemas differ, if any. */
export function firstDifference(a: Block, b: Block): string | undefined {
  if (a === b) return undefined;
  const [left, right] = [outlines(a), outlines(b)];
  const path = [...left.keys(), ...right.keys()].find((key) => left.get(key) !== right.get(key));
  return path === undefined ? undefined : `\`${path}\``;
}
