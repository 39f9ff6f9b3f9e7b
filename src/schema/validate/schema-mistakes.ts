import { formatPath } from "../../values/path.ts";
import { holdsDynamic } from "../../values/type.ts";
import { type Attribute, isComputedBlock, isObjectKind, memberAt, partsOf, type Usage } from "../define/attribute.ts";
import { NAME } from "../define/names.ts";
import { defaultProblems, type Findings, ruleProblems } from "./rule-mistakes.ts";

/** Names that Terraform's own parser claims at the top of a block. */
const META_ARGUMENTS = ["count", "depends_on", "for_each", "lifecycle", "_"];
export const RESOURCE_RESERVED: readonly string[] = [...META_ARGUMENTS, "connection", "provider", "provisioner"];
const RESERVED: Partial<Record<Usage, readonly string[]>> = {
  provider: [...META_ARGUMENTS, "alias", "source", "version"],
  resource: RESOURCE_RESERVED,
  data: [...META_ARGUMENTS, "provider"],
  ephemeral: [...META_ARGUMENTS, "provider"],
};

/** Where an attribute stands: `ancestors` runs from the root down to its parent. */
interface Site {
  readonly attribute: Attribute;
  readonly parent: Attribute;
  readonly ancestors: readonly Attribute[];
  readonly usage: Usage;
}

/** Everything in a schema that Terraform would reject or that cannot work, each with its path and fix. */
export function schemaMistakes(root: Attribute, usage: Usage): string[] {
  const problems: string[] = [];
  const visit = (parent: Attribute, ancestors: readonly Attribute[]): void => {
    for (const attribute of partsOf(parent)) {
      const site = { attribute, parent, ancestors, usage };
      const where = formatPath(attribute.path) + (parent.element ? " (its elements)" : "");
      const before = problems.length;
      visit(attribute, [...ancestors, attribute]);
      for (const find of [
        naming,
        parameters,
        presence,
        placement,
        blocks,
        matching,
        overTime,
        stability,
        providerDefault,
        ruleProblems,
      ]) {
        for (const problem of find(site)) if (problem) problems.push(`${where}: ${problem}`);
      }
      if (problems.length === before) problems.push(...defaultProblems(attribute));
    }
  };
  visit(root, [root]);
  return problems;
}

function* naming({ attribute: { path, spec }, parent, ancestors, usage }: Site): Findings {
  const name = path.at(-1);
  if (parent.element || parent.kind === "tuple") {
    yield spec.name !== undefined && parent.kind === "tuple" && "an element has no name. Remove .named().";
    return;
  }
  const free = usage === "function" && ancestors.length > 1;
  yield (typeof name !== "string" || !(free || NAME.test(name))) &&
    "Terraform's names take lower-case letters, digits and underscores, and start with no digit. Give one with .named().";
  if (typeof name !== "string") return;
  const reserved = RESERVED[usage]?.includes(name) || (name === "locals" && spec.block && RESERVED[usage]);
  yield ancestors.length === 1 &&
    reserved &&
    "Terraform reserves this name here. Choose another, or give one with .named().";
  yield name === "dynamic" && spec.block && "Terraform reserves this name for dynamic blocks. Choose another.";
}

/** What the compiler would have caught, had it been run. Bun runs TypeScript without checking it. */
function* parameters({ attribute: { spec, kind, members } }: Site): Findings {
  const { choices } = spec;
  const strings = Array.isArray(choices) && choices.length > 0 && choices.every((choice) => typeof choice === "string");
  yield kind === "enum" && !strings && "t.enum() takes an array of at least one string.";
  yield kind === "object" && !spec.members && "t.object() takes its members, such as { name: t.string() }.";
  yield kind === "union" && members.size === 0 && "t.union() needs at least one member.";
  yield kind === "tuple" && !Array.isArray(spec.members) && "t.tuple() takes an array of builders.";
  const not = (type: string, given: unknown): boolean => given !== undefined && typeof given !== type;
  yield not("string", spec.description) && ".describe() takes a string.";
  yield not("string", spec.deprecated) && ".deprecated() takes a string that says what to use instead.";
  yield not("function", spec.equivalent) && ".equivalent() takes a function.";
  yield spec.convert &&
    (typeof spec.convert.toApi !== "function" || typeof spec.convert.fromApi !== "function") &&
    ".convert() takes { toApi, fromApi }, both functions.";
  yield not("function", spec.replace?.when) && ".requiresReplace() takes a function, or nothing.";
  yield spec.replace &&
    !["replace", "update"].includes(spec.replace.ifUnknown) &&
    '`ifUnknown` is "replace" or "update".';
  yield spec.block && spec.block !== "block" && spec.block !== "group" && '.block() takes "group", or nothing.';
}

function* presence({ attribute, parent, usage }: Site): Findings {
  const { spec } = attribute;
  const positional = parent.element !== undefined || parent.kind === "tuple";
  const stateful = usage === "resource" || usage === "data" || usage === "ephemeral";
  yield spec.computed && !stateful && ".computed() is for resources, data sources and ephemeral resources. Remove it.";
  yield spec.computed && spec.default && "it cannot be both computed and have a default. Keep one of the two.";
  yield spec.computed && attribute.writeOnly && "a write-only value is never stored, so it cannot be computed.";
  const mayBeNull = spec.computed || spec.optional || positional || usage === "function" || !parent.configurable;
  yield spec.nullable && !mayBeNull && "a required attribute cannot be null. Use .optional() instead of .nullable().";
  yield spec.default &&
    (spec.default.value ?? null) === null &&
    `an unset attribute is null already. Use .optional() instead of .default(${spec.default.value}).`;
  if (parent.kind === "union") {
    const alwaysSet = spec.default || spec.env || spec.block === "group" || (spec.computed && parent.configurable);
    yield alwaysSet && "only the user chooses a union's member. Remove its default, .computed(), .env() or group.";
    yield spec.writeOnly && "state could not show which member was chosen. Make the whole union write-only.";
  }
}

function* placement({ attribute, parent, ancestors, usage }: Site): Findings {
  const { spec } = attribute;
  const inSet = ancestors.some(({ kind }) => kind === "set");
  const flagless = attribute.inType || parent.element !== undefined;
  const where = "Terraform has no such flag for an element, or inside a tuple or a collection of collections.";
  yield spec.computed && flagless && parent.configurable && `.computed() cannot stand here: ${where} Move it outwards.`;
  yield spec.writeOnly && flagless && !parent.writeOnly && `.writeOnly() cannot stand here: ${where} Move it outwards.`;
  yield spec.writeOnly &&
    usage !== "resource" &&
    usage !== "action" &&
    ".writeOnly() is for managed resources and actions. Use .sensitive().";
  yield spec.writeOnly &&
    inSet &&
    !parent.writeOnly &&
    "Terraform forbids write-only values in a set. Use a list or map.";
  yield attribute.writeOnly && attribute.kind === "set" && "Terraform forbids write-only sets. Use a list.";
  yield spec.writeOnly &&
    ancestors.some(({ computed }) => computed) &&
    "it cannot be write-only inside a computed or defaulted attribute.";
  yield attribute.kind === "set" &&
    holdsDynamic(attribute.type) &&
    "Terraform forbids t.dynamic() in a set. Use a list, or t.json().";
  yield spec.env !== undefined && usage !== "provider" && ".env() is for provider configuration only. Remove it.";
  yield spec.env !== undefined &&
    ancestors.some(({ element }) => element) &&
    "one variable cannot fill the elements of a collection. Move .env() outwards.";
  yield spec.env !== undefined &&
    !spec.env.every((name) => /^[^=\0]+$/.test(name)) &&
    ".env() needs the name of a variable.";
}

function* blocks({ attribute, parent, ancestors, usage }: Site): Findings {
  const { spec, element, kind } = attribute;
  if (!spec.block) return;
  if (parent.element) yield "put .block() on the collection, not on its elements.";
  else if (usage === "function") yield "functions take values, not blocks. Remove .block().";
  else if (parent.form !== "block")
    yield "a block cannot stand in an attribute. Add .block() to its parents, or remove it.";
  yield !isObjectKind((element ?? attribute).kind) && ".block() is for an object, or a list, set or map of objects.";
  yield spec.block === "group" && kind !== "object" && '.block("group") is for a single object. Use .block().';
  yield (spec.default || spec.writeOnly || spec.env) &&
    "a block cannot be write-only, or have a default or variable. Put that on its members, or remove .block().";
  yield spec.computed &&
    (usage === "data" || usage === "ephemeral") &&
    "a block can be computed only in a managed resource. Remove .block().";
  yield spec.block === "group" &&
    [...ancestors, attribute].some(isComputedBlock) &&
    "Terraform forbids a group that is computed, or inside a computed block. Use .optional().block().";
}

function* matching({ attribute, ancestors }: Site): Findings {
  const { spec, element, holds } = attribute;
  yield spec.replace &&
    attribute.writeOnly &&
    "a change to a write-only value cannot be seen. Put .requiresReplace() on a version attribute beside it.";
  const unkeyed = ancestors.some((above) => above.kind === "set" && above.spec.key === undefined);
  yield spec.replace?.when &&
    unkeyed &&
    "elements of a set have no before and after. Add .keyedBy() to the set, or drop the condition.";
  yield spec.equivalent &&
    holds.writeOnly &&
    "write-only values are never compared. Move .equivalent() to another member.";
  if (spec.key === undefined) return;
  const key = attribute.kind === "map" || element?.kind !== "object" ? undefined : element.members.get(spec.key);
  yield !key && `.keyedBy("${spec.key}") needs a list or set of objects with that member.`;
  const usable = !key || !attribute.configurable || (!key.spec.computed && !key.writeOnly && !key.unreadable);
  yield !usable &&
    `the key "${spec.key}" must come from the configuration and be stored: not computed or write-only, nor unreadable.`;
}

/** The modifiers about what is known when. A data source may share a resource's builders, and ignores the first two. */
function* overTime({ attribute, parent, ancestors, usage }: Site): Findings {
  const { spec, writeOnly } = attribute;
  const stored = usage === "resource" || usage === "data";
  if (spec.unreadable) {
    yield !stored && ".unreadable() is for managed resources. Remove it.";
    yield writeOnly && "a write-only value is never read anyway. Remove .unreadable().";
    yield (parent.element || parent.kind === "tuple" || parent.kind === "union") &&
      "an element or a union's member cannot be unreadable alone. Move .unreadable() outwards, or onto a member inside.";
    yield spec.block && "a block cannot be unreadable. Put that on its members, or remove .block().";
  }
  if (spec.resetWhenUnset) {
    yield !stored && ".resetWhenUnset() is for managed resources. Remove it.";
    yield !(spec.optional && spec.computed) &&
      ".resetWhenUnset() is for .optional().computed() attributes. Unsetting any other is a change already.";
    yield ancestors.some((above) => above.kind === "set" && above.spec.key === undefined) &&
      "elements of a set have no before and after. Add .keyedBy() to the set, or remove .resetWhenUnset().";
  }
  yield spec.mayBeUnknown && usage !== "provider" && ".mayBeUnknown() is for provider configuration only. Remove it.";
}

function* stability({ attribute, parent, ancestors }: Site): Findings {
  const { stable, computed } = attribute.spec;
  if (!stable) return;
  const modifier = stable.usually ? ".usuallyStable()" : ".stable()";
  yield !computed && `${modifier} is for computed values. Add .computed(), or remove it.`;
  yield stable.usually &&
    attribute.unreadable &&
    "no refresh could bring an unreadable value up to date. Use .stable({ unless: […] }), or remove .usuallyStable().";
  if (!stable.unless) return;

  yield stable.unless.length === 0 && "`unless` needs the key of at least one attribute.";
  yield ancestors.some((above) => above.kind === "set" && above.spec.key === undefined) &&
    "elements of a set have no before and after. Add .keyedBy() to the set, or remove `unless`.";
  for (const name of stable.unless) {
    const sibling = memberAt(parent, String(name));
    yield (!sibling || sibling === attribute) &&
      `\`unless\` names "${name}", which is not an attribute beside this one.`;
    yield sibling?.writeOnly &&
      `a change to the write-only "${name}" cannot be seen. In \`unless\`, name a version attribute beside it.`;
  }
}

function* providerDefault({ attribute, parent, usage }: Site): Findings {
  const { spec } = attribute;
  if (spec.providerDefault === undefined) return;
  if (usage !== "resource" && usage !== "data" && usage !== "ephemeral") {
    yield ".providerDefault() is for resources, data sources and ephemeral resources. Remove it.";
    return;
  }
  yield (attribute.inType || attribute.isElement || spec.block || parent.kind === "union") &&
    "Terraform lets no provider fill in a block, an element or a union's member. Move .providerDefault().";
  yield attribute.writeOnly && "a write-only value is never planned, so it cannot have a .providerDefault().";
}
