import { equal, valueKey } from "../../values/equal.ts";
import { compareNumbers, type Numeric, parseNumber } from "../../values/number.ts";
import { childrenOf, isList } from "../../values/value.ts";
import { fromPlain } from "../convert/from-plain.ts";
import { isSecret } from "../convert/secrets.ts";
import { showValue } from "../convert/show.ts";
import type { Attribute } from "../define/attribute.ts";
import type { Rule } from "../define/check-types.ts";
import { DefinitionError } from "../define/spec.ts";
import type { ValueRule } from "./rule-kinds.ts";
import { alsoRequires, atLeastOneOf, conflictsWith, exactlyOneOf, preferWriteOnly } from "./sibling-rules.ts";

interface Bounds<T> {
  readonly min?: T;
  readonly max?: T;
}

type Limit = number | bigint | string;

const TEXT = ["string", "enum", "json"] as const;
const NUMBERS = ["number", "int", "bigint", "decimal"] as const;

const rule = (definition: ValueRule): ValueRule => definition;

/** Bounds in words, and a test for them. Both ends count as inside. */
function bounded(name: string, { min, max }: Bounds<Limit>): { words: string; holds(value: Numeric): boolean } {
  const [low, high] = [min, max].map((limit) => {
    if (limit === undefined) return undefined;
    if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i.test(String(limit))) return parseNumber(String(limit));
    throw new DefinitionError(`rules.${name}`, [`${limit} is not a finite number. Leave a bound out to have none.`]);
  });
  const order = low === undefined || high === undefined ? undefined : compareNumbers(low, high);
  if ((low === undefined && high === undefined) || (order ?? 0) > 0) {
    throw new DefinitionError(`rules.${name}`, ["give { min }, { max } or both, with min no greater than max."]);
  }
  const oneEnd = low === undefined ? `at most ${max}` : `at least ${min}`;
  return {
    words: order === undefined ? oneEnd : order === 0 ? `exactly ${min}` : `between ${min} and ${max}`,
    holds: (value) =>
      (low === undefined || compareNumbers(value, low) >= 0) &&
      (high === undefined || compareNumbers(value, high) <= 0),
  };
}

const counted = (words: string, noun: string): string =>
  `${words} ${noun}${/(least|most|exactly) 1$/.test(words) ? "" : "s"}`;

/** The length of a secret is part of it. */
const withCount = (description: string, attribute: Attribute, count: number): string =>
  isSecret(attribute) ? description : `${description} It has ${count}.`;

/** Text as a Markdown code span, whatever backticks it holds. */
export function codeSpan(text: string): string {
  const fence = "`".repeat(Math.max(0, ...Array.from(text.matchAll(/`+/g), ([run]) => run.length)) + 1);
  const line = text.replace(/[\r\n]+/g, " ");
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

/**
 * Built-in rules for `.check()`. Unlike a function, a rule describes itself in the generated docs.
 *
 * @example
 * const name = t.string().check(rules.length({ min: 1, max: 63 })).check(rules.pattern(/^[a-z-]+$/));
 * const url = t.string().optional().check(rules.exactlyOneOf("path"));
 */
export const rules = {
  /** The number of characters (Unicode code points) in a string. */
  length(bounds: Bounds<number>): Rule<string> {
    const { words, holds } = bounded("length", bounds);
    const description = `Must be ${counted(words, "character")} long.`;
    return rule({
      name: "length",
      kinds: TEXT,
      description,
      test(value, attribute) {
        const length = Iterator.from(String(value)).reduce((count) => count + 1, 0);
        return holds(length) ? undefined : withCount(description, attribute, length);
      },
    });
  },

  /** The number of elements in a list, set or map. On blocks, it also sets Terraform's min and max items. */
  size(bounds: Bounds<number>): Rule<object> {
    const { words, holds } = bounded("size", bounds);
    const description = `Must have ${counted(words, "element")}.`;
    return rule({
      name: "size",
      kinds: ["list", "set", "map"],
      size: bounds,
      description,
      test(value, attribute) {
        const size = [...childrenOf(value)].length;
        return holds(size) ? undefined : withCount(description, attribute, size);
      },
    });
  },

  /** Bounds on a number, compared exactly. */
  range(bounds: Bounds<Limit>): Rule<Limit> {
    const { words, holds } = bounded("range", bounds);
    const description = `Must be ${words}.`;
    return rule({
      name: "range",
      kinds: NUMBERS,
      description,
      test: (value, attribute) =>
        holds(value as Numeric) ? undefined : `${description} It is ${showValue(attribute, value)}.`,
    });
  },

  /** A string must match `pattern`. `message` replaces the pattern itself in errors and docs. */
  pattern(pattern: RegExp, message?: string): Rule<string> {
    const description = message ?? `Must match ${codeSpan(String(pattern))}.`;
    return rule({
      name: "pattern",
      kinds: TEXT,
      description,
      test: (value) => (String(value).search(pattern) >= 0 ? undefined : description),
    });
  },

  /** One of these values. For strings, `t.enum` also narrows the TypeScript type. */
  oneOf(choices: readonly Limit[]): Rule<Limit> {
    if (choices.length === 0) throw new DefinitionError("rules.oneOf", ["give at least one value."]);
    const description = `Must be one of ${choices.map((choice) => codeSpan(String(choice))).join(", ")}.`;
    return rule({
      name: "oneOf",
      kinds: [...TEXT, ...NUMBERS],
      choices,
      description,
      test: (value, attribute) =>
        choices.some((choice) => equal(attribute.type, value, fromPlain(attribute, choice, { report() {} })))
          ? undefined
          : `${description} It is ${showValue(attribute, value)}.`,
    });
  },

  /** No two elements of a list are equal. */
  unique(): Rule<readonly unknown[]> {
    const description = "Elements must be unique.";
    return rule({
      name: "unique",
      kinds: ["list", "set"],
      description,
      test(value, { element }) {
        if (!element || !isList(value)) return undefined;
        const seen = new Set<string>();
        const repeated = value.find((item) => seen.size === seen.add(valueKey(element.type, item)).size);
        return repeated === undefined ? undefined : `${description} ${showValue(element, repeated)} is repeated.`;
      },
    });
  },

  conflictsWith,
  alsoRequires,
  exactlyOneOf,
  atLeastOneOf,
  preferWriteOnly,
};
