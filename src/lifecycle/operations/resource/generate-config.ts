import { defaultOf } from "../../../schema/convert/from-plain.ts";
import { isChosen, unsetOf } from "../../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../../schema/define/attribute.ts";
import { isSiblingRule } from "../../../schema/validate/rule-kinds.ts";
import { isSetIn, Validation } from "../../../schema/validate/validation.ts";
import { equal } from "../../../values/equal.ts";
import { childAt, isMembers, isNull, mapChildren, type Value } from "../../../values/value.ts";

/** The configuration for a state: it passes the schema's rules, plans no change, and has nothing needless in it. */
export function generateConfig(attribute: Attribute, state: Value): Value {
  const config = mapChildren(state, (value, key) => {
    const part = childOf(attribute, key) ?? attribute;
    if (!part.configurable) return unsetOf(part);
    const written = generateConfig(part, value);
    return attribute.kind === "object" && isNeedless(part, value, written) ? unsetOf(part) : written;
  });
  return attribute.element || !isMembers(config) ? config : (withRulesKept(attribute, state, config) ?? config);
}

/** Whether the object stays as it is if the configuration leaves this member out. */
const mayBeLeftOut = (member: Attribute, value: Value): boolean =>
  Boolean(member.spec.computed) || (Boolean(member.spec.default) && equal(member.type, value, defaultOf(member)));

/** Of what may be left out, only a computed value is worth writing, and only one that a user could have written. */
function isNeedless(member: Attribute, value: Value, written: Value): boolean {
  if (!mayBeLeftOut(member, value)) return false;
  const { spec, path } = member;
  if (!spec.computed || spec.deprecated !== undefined || value === "" || path.join() === "id") return true;
  const validation = new Validation();
  validation.value(member, written, path);
  return validation.problems.some(({ severity }) => severity === "error");
}

/** The members that the first broken rule names, if any rule is broken. */
function brokenRule(object: Attribute, config: Value): string[] | undefined {
  for (const [name, { spec }] of object.members) {
    for (const rule of spec.checks?.filter(isSiblingRule) ?? []) {
      const broken = !rule.writeOnlyAdvice && rule.relate(name, (other) => isSetIn(object, config, other));
      if (broken) return [name, ...rule.siblings];
    }
  }
  return undefined;
}

/** Mends broken rules between members by writing or leaving out those for which that changes nothing, each once. */
function withRulesKept(
  object: Attribute,
  state: Value,
  config: Value,
  tried: readonly string[] = [],
): Value | undefined {
  const names = brokenRule(object, config);
  if (!names) return config;
  for (const name of names.filter((one) => !tried.includes(one))) {
    const other = toggled(object, state, config, name.split("."));
    const mended = other === undefined ? undefined : withRulesKept(object, state, other, [...tried, name]);
    if (mended !== undefined) return mended;
  }
  return undefined;
}

/** The configuration with one member written or left out, whichever it is not now. `undefined` if there is no choice. */
function toggled(object: Attribute, state: Value, config: Value, [name = "", ...rest]: string[]): Value | undefined {
  const member = object.members.get(name);
  const [value, current] = [childAt(state, name) ?? null, childAt(config, name) ?? null];
  if (!member?.configurable || isNull(value)) return undefined;
  const written = isChosen(member, current) ? current : generateConfig(member, value);
  let other: Value | undefined;
  if (rest.length > 0) other = toggled(member, value, written, rest);
  else if (mayBeLeftOut(member, value)) other = isChosen(member, current) ? unsetOf(member) : written;
  return other === undefined ? undefined : mapChildren(config, (child, key) => (key === name ? other : child));
}
