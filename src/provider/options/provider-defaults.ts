/** Ties each `.providerDefault()` to its attribute in the provider block. */
import { memberByKey } from "../../schema/convert/paths.ts";
import { type Attribute, descendants } from "../../schema/define/attribute.ts";
import { formatPath } from "../../values/path.ts";
import { typeToJson } from "../../values/type.ts";

/** The provider's attribute that `attribute` falls back to. Its key may reach into an object: `defaults.region`. */
export function sourceOfDefault(providerRoot: Attribute, attribute: Attribute): Attribute | undefined {
  let source: Attribute | undefined = providerRoot;
  for (const key of attribute.spec.providerDefault?.split(".") ?? [""]) source = source && memberByKey(source, key);
  return source;
}

const sameType = (a: Attribute, b: Attribute): boolean => Bun.deepEquals(typeToJson(a.type), typeToJson(b.type));

function problemOf(providerRoot: Attribute, attribute: Attribute): string | undefined {
  const key = attribute.spec.providerDefault;
  const source = sourceOfDefault(providerRoot, attribute);
  if (!source) return `.providerDefault("${key}") names no attribute of the provider block.`;
  if (!sameType(source, attribute)) return `the provider's "${key}" has another type. Give both the same.`;
  if (source.holds.sensitive && !attribute.sensitive) {
    return `the provider's "${key}" is sensitive, and the plan would show it. Add .sensitive().`;
  }
  return undefined;
}

export function* providerDefaultProblems(providerRoot: Attribute, root: Attribute): Generator<string> {
  for (const attribute of descendants(root)) {
    const problem = attribute.spec.providerDefault !== undefined && problemOf(providerRoot, attribute);
    if (problem) yield `${formatPath(attribute.path)}: ${problem}`;
  }
}
