import { formatPath, type Path } from "../../values/path.ts";
import { fromPlain, INVALID } from "../convert/from-plain.ts";
import { fillAbsent } from "../convert/unset-and-empty.ts";
import { type Attribute, memberAt } from "../define/attribute.ts";
import { isStandardSchema } from "../define/check-types.ts";
import { isSiblingRule, isValueRule, type SiblingRule, type ValueRule } from "./rule-kinds.ts";
import { Validation } from "./validation.ts";

/** Problems, with gaps where a condition did not hold. */
export type Findings = Generator<string | false | undefined>;

/** Checks that could never run, or never pass, where they stand. */
export function* ruleProblems({ attribute, parent }: { attribute: Attribute; parent: Attribute }): Findings {
  for (const check of attribute.spec.checks ?? []) {
    const usable =
      Object(check) === check && (typeof check === "function" || isStandardSchema(check) || "description" in check);
    if (!usable) yield ".check() takes a function, one of `rules`, or a Standard Schema.";
    else if (isValueRule(check)) yield* valueRuleProblems(check, attribute, parent);
    else if (isSiblingRule(check)) yield* siblingRuleProblems(check, attribute, parent);
  }
}

function* valueRuleProblems(rule: ValueRule, attribute: Attribute, parent: Attribute): Findings {
  const { name, kinds, choices = [], size: { min = 0, max = 0 } = {} } = rule;
  if (!kinds.includes(attribute.kind)) {
    yield `rules.${name} does not apply to t.${attribute.kind}().`;
    return;
  }
  const counts = [min, max].every((bound) => Number.isSafeInteger(bound) && bound >= 0);
  yield !counts && "rules.size takes whole numbers, 0 or more.";
  yield min > 0 &&
    attribute.spec.block &&
    parent.kind === "union" &&
    "a minimum number of blocks would rule out the union's other members. Remove `min`.";
  const misfit = choices.find((choice) => fromPlain(attribute, choice, { report() {} }) === INVALID);
  yield misfit !== undefined && `rules.${name} has the ${typeof misfit} ${misfit}, which is no t.${attribute.kind}().`;
}

/** Whether every valid configuration sets it. Blocks in a collection or group may be left out. */
const isRequired = ({ configurable, optional, element, spec }: Attribute): boolean =>
  configurable && !optional && !spec.nullable && spec.block !== "group" && !(spec.block && element);

function* siblingRuleProblems(rule: SiblingRule, attribute: Attribute, parent: Attribute): Findings {
  const subject = `rules.${rule.name}`;
  yield rule.siblings.length === 0 && `${subject} needs the name of at least one other attribute.`;
  yield rule.exclusive && isRequired(attribute) && `${subject} leaves no choice if this is required. Add .optional().`;
  for (const name of rule.siblings) {
    const steps = String(name).split(".");
    const sibling = memberAt(parent, String(name));
    if (typeof name !== "string") yield `${subject} takes each name as an argument of its own, not in an array.`;
    else if (!sibling) yield `${subject} names "${name}", which is not an attribute beside this one.`;
    else if (rule.writeOnlyAdvice) yield !sibling.writeOnly && `"${name}" is not write-only. Add .writeOnly() to it.`;
    else if (sibling !== attribute) {
      yield attribute.configurable && !sibling.configurable && `${subject} names "${name}", which users cannot set.`;
      yield rule.exclusive &&
        steps.length === 1 &&
        isRequired(sibling) &&
        `${subject} leaves no choice if "${name}" is required. Add .optional() to it.`;
    }
  }
}

/** A default must pass what the user's value would have to. Checks that answer later are not waited for. */
export function defaultProblems(attribute: Attribute): string[] {
  const { spec, path } = attribute;
  if (!spec.default) return [];
  const problems: string[] = [];
  const report = (at: Path, problem: string): void => {
    problems.push(`${formatPath(at)}: the default is invalid: ${problem}`);
  };
  const validation = new Validation();
  const value = fillAbsent(attribute, fromPlain(attribute, spec.default.value, { report }, path));
  // Inside a computed value it stands for a result, which is held only to its type.
  if (attribute.configurable) validation.value(attribute, value, path);
  for (const problem of validation.problems) if (problem.severity === "error") report(problem.path, problem.message);
  return problems;
}
