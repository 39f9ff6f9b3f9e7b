import { expect, test } from "bun:test";
import { resolveSchema } from "../define/resolve.ts";
import { t } from "../define/t.ts";
import { rules } from "./rules.ts";
import { schemaMistakes } from "./schema-mistakes.ts";

const problems = (schema, usage = "resource") => schemaMistakes(resolveSchema(schema, usage, "The thing"), usage);

const text = t.string();
const maybe = text.optional();
const secret = maybe.writeOnly();
const holding = (b) => t.object({ b });
const item = holding(text);

test.each([
  [{ a: t.object({ "2-b": text }) }, "start with no digit. Give one with .named()."],
  [{ a: text.named("displayName") }, "displayName: Terraform's names take lower-case letters"],
  [{ "?": text }, "Give one with .named()", "function"],
  [{ forEach: text }, "for_each: Terraform reserves this name here. Choose another, or give one with .named()."],
  [{ count: text }, "count: Terraform reserves"],
  [{ connection: item.block() }, "connection: Terraform reserves"],
  [{ locals: item.block() }, "locals: Terraform reserves"],
  [{ provider: text }, "provider: Terraform reserves", "data"],
  [{ for_each: text }, "for_each: Terraform reserves", "ephemeral"],
  [{ version: text }, "version: Terraform reserves", "provider"],
  [{ a: t.object({ dynamic: item.block() }).block() }, "a.dynamic: Terraform reserves"],
])("the name in %# is refused", (schema, message, usage = "resource") => {
  expect(problems(schema, usage)).toEqual([expect.stringContaining(message)]);
});

const MISTAKES = [
  [t.enum([]), "a: t.enum() takes an array"],
  [t.enum([1, 2]), "a: t.enum() takes an array"],
  [t.object(), "a: t.object() takes its members"],
  [t.union({}), "a: t.union() needs at least one"],
  [t.tuple({}), "a: t.tuple() takes an array"],
  [text.describe(1), "a: .describe() takes a string"],
  [text.deprecated(true), "a: .deprecated() takes a string"],
  [text.equivalent("case"), "a: .equivalent() takes a function"],
  [text.requiresReplace(false), "a: .requiresReplace() takes a function"],
  [item.block("list"), 'a: .block() takes "group"'],

  [text.computed(), "a: .computed() is for resources", "provider"],
  [text.computed().default("x"), "a: it cannot be both computed and have a default"],
  [text.computed().writeOnly(), "a: a write-only value is never stored"],
  [holding(text.computed()).writeOnly(), "a.b: a write-only value is never stored"],
  [text.stable(), "a: .stable() is for computed values"],
  [text.nullable(), "a: a required attribute cannot be null"],
  [text.default(null), "instead of .default(null)"],
  [text.default(undefined), "instead of .default(undefined)"],
  [t.union({ b: text.default("x") }), "a.b: only the user chooses"],
  [t.union({ b: secret }), "a.b: state could not show"],

  [t.list(text.computed()), "a (its elements): .computed() cannot stand here"],
  [t.tuple([holding(text.computed())]), "a[0].b: .computed() cannot stand here"],
  [t.list(t.list(holding(secret))), "a.b: .writeOnly() cannot stand here"],
  [secret, "a: .writeOnly() is for managed resources", "data"],
  [t.set(holding(secret)), "a.b: Terraform forbids write-only values in a set"],
  [t.set(holding(holding(secret))).block(), "a.b.b: Terraform forbids write-only values in a set"],
  [holding(t.set(item)).writeOnly(), "a.b: Terraform forbids write-only sets"],
  [holding(secret).optional().computed(), "a.b: it cannot be write-only inside a computed"],
  [t.set(holding(t.list(t.dynamic()))), "a: Terraform forbids t.dynamic() in a set"],
  [t.set(holding(t.dynamic())).block(), "a: Terraform forbids t.dynamic() in a set"],
  [text.env("A"), "a: .env() is for provider configuration"],
  [t.list(holding(text.env("A"))), "a.b: one variable cannot fill", "provider"],
  [text.env("A=1"), "a: .env() needs the name", "provider"],

  [t.list(item.block()), "a (its elements): put .block() on the collection"],
  [item.block(), "a: functions take values", "function"],
  [holding(item.block()), "a.b: a block cannot stand in an attribute"],
  [t.list(text).block(), "a: .block() is for an object"],
  [t.list(item).block("group"), 'a: .block("group") is for a single object'],
  [item.block("group").computed(), "a: Terraform forbids a group that is computed"],
  [item.block().writeOnly(), "a: a block cannot be write-only"],

  [secret.requiresReplace(), "a: a change to a write-only value cannot be seen"],
  [t.set(holding(text.requiresReplace(() => true))), "a.b: elements of a set have no before and after"],
  [holding(secret).equivalent(() => true), "a: write-only values are never compared"],
  [t.list(item).keyedBy("c"), 'a: .keyedBy("c") needs a list or set'],
  [t.map(item).keyedBy("b"), 'a: .keyedBy("b") needs a list or set'],
  [t.list(holding(text.computed())).keyedBy("b"), 'a: the key "b" must come from the configuration'],

  [text.check(/a/), "a: .check() takes a function"],
  [text.check(undefined), "a: .check() takes a function"],
  [text.check(rules.range({ min: 1 })), "a: rules.range does not apply to t.string()"],
  [t.list(text).check(rules.size({ min: -1 })), "a: rules.size takes whole numbers"],
  [t.int().check(rules.oneOf([1, "2"])), "a: rules.oneOf has the string 2, which is no t.int()"],
  [holding(maybe.check(rules.alsoRequires("other"))), 'a.b: rules.alsoRequires names "other", which is not'],
  [maybe.check(rules.alsoRequires()), "a: rules.alsoRequires needs the name"],
  [maybe.check(rules.alsoRequires(["other"])), "a: rules.alsoRequires takes each name as an argument"],
  [maybe.check(rules.atLeastOneOf("id")), 'a: rules.atLeastOneOf names "id", which users cannot set'],
  [text.check(rules.conflictsWith("other")), "a: rules.conflictsWith leaves no choice if this is required"],
  [maybe.check(rules.exactlyOneOf("name")), 'a: rules.exactlyOneOf leaves no choice if "name" is required'],
  [maybe.check(rules.preferWriteOnly("other")), 'a: "other" is not write-only'],
  [
    t
      .union({
        b: t
          .list(item)
          .check(rules.size({ min: 1 }))
          .block(),
      })
      .block(),
    "a.b: a minimum number of blocks",
  ],

  [t.int().default("1"), "a: the default is invalid: expected a whole number"],
  [t.list(item).default([{}]), "a[0].b: the default is invalid: A value is required"],
  [text.default("").check(rules.length({ min: 1 })), "a: the default is invalid: Must be at least 1 character"],
];

test.each(MISTAKES.map(([a, message, usage = "resource"]) => [message, a, usage]))("%s", (message, a, usage) => {
  const siblings = { name: text, other: maybe, ...(usage === "resource" && { id: text.computed() }) };
  expect(problems({ a, ...siblings }, usage)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [{ a: t.string }, "The thing: a: not a builder. Call it"],
  [{ a: t.list({ b: text }) }, "The thing: a: not a builder. Use t.string(), t.object"],
  [{ a: Array.from({ length: 50_000 }).reduce((inner) => t.list(inner), text) }, "a: nested more than 100 levels"],
])("a schema that cannot be read is refused (%#)", (schema, message) => {
  expect(() => problems(schema)).toThrow(message);
});

test("every problem is reported at once", () => {
  expect(problems({ count: text.stable(), a: holding(text.nullable()) })).toHaveLength(3);
});

test.each([
  [{ a: t.object({ count: text, provider: text }), locals: text, dynamic: text, version: text }, "resource"],
  [{ connection: text, id: text.computed().stable(), name: text.requiresReplace() }, "data"],
  [{ count: text }, "input"],
  [{ camelCase: t.object({ "any key": text.nullable() }) }, "function"],
  [{ a: t.list(holding(text.computed())).computed().keyedBy("b") }, "resource"],
  [{ a: t.list(item).block().check(rules.exactlyOneOf("a", "b.b")), b: item.optional() }, "resource"],
])("what only looks like a mistake is accepted (%#)", (schema, usage) => expect(problems(schema, usage)).toEqual([]));
