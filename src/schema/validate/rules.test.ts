import { expect, test } from "bun:test";
import { UNKNOWN } from "../../values/unknown.ts";
import { t } from "../define/t.ts";
import { validate } from "./plain-data.ts";
import { codeSpan, rules } from "./rules.ts";

const messages = async (schema, value) => (await validate(schema, value)).map(({ message }) => message);

test.each(
  [
    [t.string(), rules.length({ min: 1, max: 2 }), "😀😀", "abc", "Must be between 1 and 2 characters long. It has 3."],
    [t.string(), rules.length({ min: 1 }), "a", "", "Must be at least 1 character long. It has 0."],
    [t.map(t.int()), rules.size({ max: 1 }), { a: 1 }, { a: 1, b: 2 }, "Must have at most 1 element. It has 2."],
    [t.set(t.int()), rules.size({ min: 2, max: 2 }), [1, 2], [], "Must have exactly 2 elements. It has 0."],
    [t.number(), rules.range({ min: -0.1 }), -0.1, -0.2, "Must be at least -0.1. It is -0.2."],
    [t.bigint(), rules.range({ max: 2n ** 64n }), 2n ** 64n, 2n ** 64n + 1n, "It is 18446744073709551617."],
    [t.decimal(), rules.range({ max: "0.1" }), "0.10", "0.100000000000000000001", "Must be at most 0.1."],
    [t.string(), rules.pattern(/^a/g), "ab", "ba", "Must match `/^a/g`."],
    [t.string(), rules.pattern(/^a/, "Must start with a."), "ab", "ba", "Must start with a."],
    [t.int(), rules.oneOf([80, 443]), 443, 8080, "Must be one of `80`, `443`. It is 8080."],
    [t.decimal(), rules.oneOf(["1.5"]), "1.50", "1.6", "Must be one of `1.5`. It is 1.6."],
    [
      t.list(t.set(t.int())),
      rules.unique(),
      [[1], [1, 2]],
      [
        [1, 2],
        [2, 1],
      ],
      "[2, 1] is repeated.",
    ],
  ].map(([type, rule, ...rest]) => [rule.description, type.check(rule), ...rest]),
)("%s", async (_, schema, good, bad, message) => {
  expect(await messages(schema, good)).toEqual([]);
  expect(await messages(schema, bad)).toEqual([expect.stringContaining(message)]);
  expect(await messages(schema, UNKNOWN)).toEqual([]);
  expect(await messages(schema.optional(), null)).toEqual([]);
});

test.each([
  [t.string().check(rules.length({ min: 9 })), "hunter2"],
  [t.int().check(rules.range({ max: 9 })), 777],
  [t.string().check(rules.oneOf(["a"])), "7"],
  [t.list(t.int()).check(rules.unique()), [7, 7]],
  [t.enum(["a"]), "7"],
  [t.list(t.object({ a: t.int() })).keyedBy("a"), [{ a: 7 }, { a: 7 }]],
])("neither a secret nor its length is quoted (%#)", async (schema, value) => {
  expect(await messages(schema, value)).toEqual([expect.stringContaining("7")]);
  for (const secret of [schema.sensitive(), schema.writeOnly()]) {
    expect(await messages(secret, value)).toEqual([expect.not.stringContaining("7")]);
  }
});

// Each letter is the outcome for one of: neither set, a, b, both, a with b unknown, b unknown.
test.each([
  ["conflictsWith", "...x.."],
  ["alsoRequires", ".x...."],
  ["exactlyOneOf", "x..x.."],
  ["atLeastOneOf", "x....."],
])("%s", async (name, outcomes) => {
  const flag = t.bool().optional();
  const values = [{}, { a: false }, { b: false }, { a: true, b: true }, { a: true, b: UNKNOWN }, { b: UNKNOWN }];
  const marks = async (schema, inputs) =>
    (await Promise.all(inputs.map((value) => validate(schema, value)))).map(({ length }) => ".x"[length]).join("");
  expect(await marks({ a: flag.check(rules[name]("b")), b: flag }, values)).toBe(outcomes);

  const inside = values.map(({ a, b }) => ({ a, c: b === UNKNOWN ? b : { b } }));
  expect(await marks({ a: flag.check(rules[name]("c.b")), c: t.object({ b: flag }) }, inside)).toBe(outcomes);
});

test("a rule that every member of its group declares is reported once", async () => {
  const member = t.int().optional().check(rules.exactlyOneOf("a", "b"));
  expect(await validate(t.list(t.object({ a: member, b: member })), [{ a: 1 }, { a: 1, b: 2 }])).toEqual([
    { severity: "error", path: [1, "a"], message: "Set exactly one of `a`, `b`. `a`, `b` are set." },
  ]);
});

test.each([
  [() => rules.length({}), "rules.length: give { min }, { max } or both"],
  [() => rules.size({ min: 2, max: 1 }), "min no greater than max"],
  [() => rules.range({ max: Infinity }), "rules.range: Infinity is not a finite number"],
  [() => rules.range({ max: "1 GB" }), "rules.range: 1 GB is not a finite number"],
  [() => rules.oneOf([]), "rules.oneOf: give at least one value"],
])("a rule that makes no sense is refused (%#)", (make, message) => expect(make).toThrow(message));

test("text stays inside its code span", () => expect(codeSpan("a`b\n``")).toBe("``` a`b `` ```"));
