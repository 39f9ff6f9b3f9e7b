/** What an attribute's definition says and Terraform is never told. */
import { defaultOf } from "../../schema/convert/from-plain.ts";
import { holdsSecret } from "../../schema/convert/secrets.ts";
import { expression, quote } from "../../schema/convert/to-hcl.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { isSiblingRule, isValueRule, type ValueRule } from "../../schema/validate/rule-kinds.ts";
import { compareNumbers, numberText, parseNumber } from "../../values/number.ts";
import { isList, isMembers, mapChildren, unwrap, type Value } from "../../values/value.ts";
import { type Bounds, type Facts, RELATIONS, type Relation, stated } from "./description.ts";

/** Shorter values of variables, such as `true` and `xterm`, are in defaults by chance. */
const ENVIRONMENT_LENGTH = 8;

/** The values in the environment, as they would appear in HCL. */
export const environmentValues = (): string[] =>
  Object.values(process.env).flatMap((value = "") =>
    value.length >= ENVIRONMENT_LENGTH ? quote(value).slice(1, -1) : [],
  );

const digits = (limit: unknown): string => numberText(parseNumber(String(limit)));

/** What all the rules of one name allow together. Each states its bounds in its description. */
function boundsOf(rules: readonly ValueRule[], name: string): Bounds | false {
  const [mins, maxes]: [string[], string[]] = [[], []];
  for (const { description } of rules.filter((rule) => rule.name === name)) {
    const words = description.replace(/\.$/, "");
    const [, how, first, second = first] = /(at least|at most|exactly|between) (\S+)(?: and (\S+))?/.exec(words) ?? [];
    if (how !== "at most") mins.push(digits(first));
    if (how !== "at least") maxes.push(digits(second));
  }
  const ascending = (a: string, b: string): number => compareNumbers(parseNumber(a), parseNumber(b));
  const [min, max] = [mins.sort(ascending).at(-1), maxes.sort(ascending)[0]];
  return (min ?? max) !== undefined && stated<Bounds>({ min, max });
}

function choicesOf({ spec, type }: Attribute, rules: readonly ValueRule[]): string[] | undefined {
  const hcl = (choice: unknown): string => (type.kind === "number" ? digits(choice) : quote(String(choice)));
  const [first, ...others] = [spec.choices, ...rules.map(({ choices }) => choices)]
    .filter((choices) => choices !== undefined)
    .map((choices) => choices.map(hcl));
  return first?.filter((choice) => others.every((choices) => choices.includes(choice))).sort();
}

function relationsOf({ kind, members }: Attribute): Relation[] {
  const declared = Array.from(members, ([name, { spec }]) =>
    (spec.checks ?? []).filter(isSiblingRule).flatMap((check) => {
      const rule = RELATIONS.find((known) => known === check.name);
      return rule ? { rule, names: [name, ...check.siblings] } : [];
    }),
  );
  return [
    ...(kind === "union" ? [{ rule: "exactlyOneOf", names: [...members.keys()] } as const] : []),
    ...declared.flat(),
  ];
}

/** The value with its maps and sets sorted, so that only another value gives other text. */
function ordered(attribute: Attribute, given: Value): Value {
  const value = mapChildren(unwrap(given), (child, key) => ordered(childOf(attribute, key) ?? attribute, child));
  if (isMembers(value)) return new Map([...value].sort(([a], [b]) => (a < b ? -1 : 1)));
  if (!isList(value) || attribute.kind !== "set") return value;
  const text = (item: Value): string => expression(attribute.element ?? attribute, item);
  return value.toSorted((a, b) => (text(a) < text(b) ? -1 : 1));
}

function defaultFact(attribute: Attribute, environment: readonly string[]): Facts["default"] {
  if (!attribute.spec.default) return undefined;
  if (holdsSecret(attribute)) return {};
  const hcl = expression(attribute, ordered(attribute, defaultOf(attribute)));
  return environment.some((value) => hcl.includes(value)) ? {} : { hcl };
}

/** For an attribute with a fallback: whether users must set one of the two. */
function requirement({ spec }: Attribute): { required?: true } {
  return spec.optional || spec.default || spec.computed ? {} : { required: true };
}

function variablesFact(attribute: Attribute): Facts["env"] {
  const [name, ...others] = attribute.spec.env ?? [];
  if (name === undefined) return undefined;
  return { name, ...(others.length > 0 && { others }), ...requirement(attribute) };
}

/** A pattern that has a message shows only that, which may be reworded while the pattern stays. */
const statesItself = ({ name, description }: ValueRule): boolean =>
  name === "unique" || (name === "pattern" && /^Must match `+ ?\//.test(description));

const COMPARED_RULES = ["length", "size", "range", "oneOf"];

export function factsOf(attribute: Attribute, environment: readonly string[]): Facts {
  const { spec, kind, configurable } = attribute;
  if (!configurable) return {};
  const checks = (spec.checks ?? []).filter((check) => !isSiblingRule(check));
  const rules = checks.filter(isValueRule);
  const sentences = rules.filter(statesItself).map(({ description }) => description);
  const ownChecks = checks.length - sentences.length - rules.filter(({ name }) => COMPARED_RULES.includes(name)).length;
  if (spec.key !== undefined) sentences.push(`No two elements may have one \`${spec.key}\`.`);
  const relations = relationsOf(attribute);
  // The allowed values of a secret say too much about it.
  const choices = holdsSecret(attribute) ? undefined : choicesOf(attribute, rules);
  return stated<Facts>({
    format: spec.format ?? ((kind === "int" || kind === "bigint" || kind === "json") && kind),
    choices,
    length: boundsOf(rules, "length"),
    size: boundsOf(rules, "size"),
    range: boundsOf(rules, "range"),
    rules: sentences.length > 0 && sentences,
    ownChecks: ownChecks > 0 && ownChecks,
    relations: relations.length > 0 && relations,
    default: defaultFact(attribute, environment),
    env: variablesFact(attribute),
    providerDefault: spec.providerDefault !== undefined && { name: spec.providerDefault, ...requirement(attribute) },
    replace: spec.replace && (spec.replace.when ? "sometimes" : "always"),
    nullable: spec.nullable,
    mayBeUnknown: spec.mayBeUnknown,
  });
}
