import { formatPath } from "../values/path.ts";
import { holdsDynamic } from "../values/type.ts";
import { type Attribute, isObjectKind, partsOf, type Usage } from "./attribute.ts";
import { fillAbsent } from "./blank.ts";
import { isSiblingRule, isStandardSchema, isValueRule } from "./check.ts";
import { fromPlain } from "./from-plain.ts";
import { Validation } from "./validate-value.ts";

/** Names that Terraform's own parser claims at the top of a block. */
const META_ARGUMENTS = ["count", "depends_on", "for_each", "lifecycle", "_"];
const RESOURCE_RESERVED = [...META_ARGUMENTS, "connection", "provider", "provisioner"];
const RESERVED: Partial<Record<Usage, readonly string[]>> = {
  provider: [...META_ARGUMENTS, "alias", "source", "version"],
  resource: RESOURCE_RESERVED,
  data: [...META_ARGUMENTS, "provider"],
  ephemeral: [...META_ARGUMENTS, "provider"],
};

export const NAME = /^[a-z_][a-z0-9_]*$/;

/** Where an attribute stands: `ancestors` runs from the root down to its parent. */
interface Site {
  readonly attribute: Attribute;
  readonly parent: Attribute;
  readonly ancestors: readonly Attribute[];
  readonly usage: Usage;
}

type Findings = Generator<string | false | undefined>;

/** Everything in a schema that Terraform would reject or that cannot work, each with its path and fix. */
export function schemaProblems(root: Attribute, usage: Usage): string[] {
  const problems: string[] = [];
  const visit = (parent: Attribute, ancestors: readonly Attribute[]): void => {
    for (const attribute of partsOf(parent)) {
      const site = { attribute, parent, ancestors, usage };
      const where = formatPath(attribute.path) + (parent.element ? " (its elements)" : "");
      const before = problems.length;
      visit(attribute, [...ancestors, attribute]);
      for (const find of [naming, presence, placement, blocks, matching, checks]) {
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
  if (parent.element || typeof name !== "string") return;
  const snake = name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/\W/g, "_")
    .replace(/^(?=\d|$)/, "_");
  yield usage !== "function" &&
    !NAME.test(name) &&
    `names take lower-case letters, digits and underscores. Try "${snake}".`;
  yield usage === "function" &&
    ancestors.length === 1 &&
    !/^[a-z_][\w-]*$/i.test(name) &&
    `not an identifier. Try "${snake}".`;
  const reserved = RESERVED[usage]?.includes(name) || (name === "locals" && spec.block && RESERVED[usage]);
  yield ancestors.length === 1 && reserved && "Terraform reserves this name here. Choose another.";
  yield name === "dynamic" && spec.block && "Terraform reserves this name for dynamic blocks. Choose another.";
}

function* presence({ attribute, parent, usage }: Site): Findings {
  const { spec, kind } = attribute;
  const positional = parent.element !== undefined || parent.kind === "tuple";
  const stateful = usage === "resource" || usage === "data" || usage === "ephemeral";
  yield spec.computed && !stateful && ".computed() is for resources, data sources and ephemeral resources. Remove it.";
  yield spec.computed && spec.default && "it cannot be both computed and have a default. Keep one of the two.";
  yield spec.computed && attribute.writeOnly && "a write-only value is never stored, so it cannot be computed.";
  yield spec.stable && !spec.computed && ".stable() is for computed values. Add .computed(), or remove it.";
  const mayBeNull = spec.computed || spec.optional || positional || usage === "function" || !parent.configurable;
  yield spec.nullable && !mayBeNull && "a required attribute cannot be null. Use .optional() instead of .nullable().";
  yield spec.default?.value === null &&
    "an unset attribute is null already. Use .optional() instead of .default(null).";
  yield kind === "enum" && !spec.choices?.length && "t.enum() needs at least one value.";
  yield kind === "union" && attribute.members.size === 0 && "t.union() needs at least one member.";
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
  yield spec.writeOnly && usage !== "resource" && ".writeOnly() is for managed resources. Use .sensitive().";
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
  yield spec.env !== undefined && !/^[^=\0]+$/.test(spec.env) && ".env() needs the name of a variable.";
}

function* blocks({ attribute, parent, usage }: Site): Findings {
  const { spec, element, kind } = attribute;
  if (!spec.block) return;
  if (parent.element) yield "put .block() on the collection, not on its elements.";
  else if (usage === "function") yield "functions take values, not blocks. Remove .block().";
  else
    yield parent.form !== "block" &&
      "a block cannot stand inside an attribute. Add .block() to its parents, or remove it.";
  yield !isObjectKind((element ?? attribute).kind) && ".block() is for an object, or a list, set or map of objects.";
  yield spec.block === "group" && kind !== "object" && '.block("group") is for a single object. Use .block().';
  const flagged = spec.computed || spec.default || spec.writeOnly || spec.env;
  yield flagged &&
    "a block cannot be computed, write-only, or have a default or variable. Put that on its members, or remove .block().";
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
  const usable = !key || !attribute.configurable || (!key.spec.computed && !key.writeOnly);
  yield !usable && `the key "${spec.key}" must come from the configuration and be stored: not computed or write-only.`;
}

function* checks({ attribute, parent }: Site): Findings {
  for (const check of attribute.spec.checks ?? []) {
    if (
      Object(check) !== check ||
      !(typeof check === "function" || isStandardSchema(check) || "description" in check)
    ) {
      yield ".check() takes a function, one of `rules`, or a Standard Schema.";
    } else if (isValueRule(check)) {
      yield !check.kinds.includes(attribute.kind) && `rules.${check.name} does not apply to t.${attribute.kind}().`;
      const { min = 0, max = 0 } = check.size ?? {};
      yield ![min, max].every((bound) => Number.isSafeInteger(bound) && bound >= 0) &&
        "rules.size takes whole numbers, 0 or more.";
    } else if (isSiblingRule(check)) {
      for (const name of check.siblings) {
        const sibling = name.split(".").reduce<Attribute | undefined>((at, step) => at?.members.get(step), parent);
        yield !sibling && `rules.${check.name} names "${name}", which is not an attribute beside this one.`;
        yield sibling &&
          check.writeOnlyAdvice &&
          !sibling.writeOnly &&
          `"${name}" is not write-only. Add .writeOnly() to it.`;
      }
    }
  }
}

function defaultProblems(attribute: Attribute): string[] {
  const { spec, path } = attribute;
  if (!spec.default) return [];
  const problems: string[] = [];
  const report = (at: typeof path, problem: string): number =>
    problems.push(`${formatPath(at)}: the default is invalid: ${problem}`);
  const validation = new Validation();
  validation.value(attribute, fillAbsent(attribute, fromPlain(attribute, spec.default.value, { report }, path)), path);
  for (const problem of validation.problems) if (problem.severity === "error") report(problem.path, problem.message);
  return problems;
}
