/** A row that has a configuration is also put to Terraform: it is applied with the old schema and planned with the new. */
import { describe, expect, test } from "bun:test";
import { rules, t } from "terrabun";
import { Workspace } from "terrabun/testing";
import { changesBetween, withThing } from "./support.ts";

const [text, number] = [t.string(), t.number()];
const maybe = text.optional();
const disk = t.object({ gb: number });
const disks = t.list(disk).block();
const range = (min, max) => number.check(rules.range({ min, max }));
const sized = (list, min, max) => list.check(rules.size({ min, max }));
const filled = { create: ({ plan }) => ({ a: plan.a ?? "filled" }) };

/** The two sides are the builder of `a`, or a whole schema. */
const ROWS = [
  [text, {}, ["configuration a: Removed."], 'a = "x"'],
  [
    text,
    { b: text },
    ["configuration a: Removed, or renamed to b.", "configuration b: Added, and required."],
    'a = "x"',
  ],
  [{ a: text }, { b: text.named("a") }, [], 'a = "x"'],
  [{}, maybe, ["safe a: Added."], ""],
  [{}, text.default("x").requiresReplace(), ['safe a: Added, with the default "x".'], ""],
  [{}, disks, ["safe a: Added."], ""],
  [{}, disk.block("group"), ["configuration a: Added, and required."], ""],
  [maybe, text, ["configuration a: It is now required."], ""],
  [text, maybe, ["safe a: It is now optional."], 'a = "x"'],
  [maybe, text.computed(), ["configuration a: It can no longer be set."], 'a = "x"'],
  [maybe.computed(), maybe, ["state a: The provider no longer fills it in"], "", filled],
  [text.computed(), maybe.computed(), ["safe a: It is now optional."], "", filled],
  [text.computed(), maybe, ["configuration a: The provider no longer sets it"], "", filled],
  [
    t.list(t.object({ b: text })).computed(),
    t
      .list(t.object({ b: t.enum(["x"]), c: text }))
      .optional()
      .computed(),
    ["safe a: It is now optional.", "safe a.c: Added."],
  ],
  [text, number, ["configuration a: Its type was string, and is now number.", "state a: States hold"], 'a = "x"'],
  [t.list(text), t.set(text), ["configuration a: Its type was list of string, and is now set", "state a: States"]],
  [
    t.tuple([text]),
    t.tuple([text, text]),
    ["configuration a: Its type was tuple of 1", "state a: States"],
    'a = ["x"]',
  ],
  [
    t.list(disk),
    disks,
    ["configuration a: Its type was list of object, and is now list of blocks.", "safe a: It is now optional"],
    "a = [{ gb = 1 }]",
  ],
  [
    t.map(t.list(disk)),
    t.map(t.list(t.object({ gb: number, b: text }))),
    ["configuration a.b: Added, and required."],
    "a = { k = [{ gb = 1 }] }",
  ],
  [
    t.map(t.list(disk)),
    t.map(t.list(t.object({ gb: number, b: maybe }))),
    ["safe a.b: Added."],
    "a = { k = [{ gb = 1 }] }",
  ],
  [disks, sized(disks, 1), ["configuration a: It is now required."], ""],
  [
    sized(disks, 1),
    sized(disks, 2),
    ["configuration a: The number of blocks was at least 1, and is now at least 2."],
    "a { gb = 1 }",
  ],
  [
    t.enum(["s", "m"]),
    t.enum(["l", "m"]),
    ['configuration a: It no longer takes "s".', 'safe a: It now takes "l" too.'],
    'a = "s"',
  ],
  [t.enum(["s", "m"]), text.check(rules.oneOf(["m", "s"])), []],
  [t.enum(["s"]), text, ["safe a: It is no longer limited"], 'a = "s"'],
  [t.set(text), t.set(t.enum(["s"])), ['configuration a: In each element: it now takes only "s".'], 'a = ["x"]'],
  [t.enum(["s", "m"]).computed(), t.enum(["s"]).computed(), []],
  [range(1, 10), range(0.5), ["safe a: Its value was 1 to 10, and is now at least 0.5."], "a = 10"],
  [range(-1, 10), range(-1, 9.5), ["configuration a: Its value was -1 to 10, and is now -1 to 9.5."], "a = 10"],
  [
    range(undefined, "9007199254740993"),
    range(undefined, "9007199254740992"),
    ["configuration a: Its value was at most"],
  ],
  [range(1, 1e3), range(1, 5000).check(rules.range({ max: "1e3" })), []],
  [text, text.check(rules.length({ min: 0 })), []],
  [
    text,
    text.check(rules.length({ min: 2, max: 2 })),
    ["configuration a: Its length was unlimited, and is now exactly 2."],
    'a = "x"',
  ],
  [number, t.int(), ["configuration a: It must now be a whole number"], "a = 0.5"],
  [t.int(), t.bigint(), ["safe a: It must now be a whole number."], "a = 1"],
  [text, t.ip(), ["configuration a: It must now be an IP address."], 'a = "x"'],
  [text, text.check(rules.pattern(/^y/)), ["configuration a: A new rule: Must match `/^y/`."], 'a = "x"'],
  [t.list(t.int()).check(rules.unique()), t.list(t.int()), ["safe a: A rule is gone"]],
  [t.list(disk), t.list(disk).keyedBy("gb"), ["configuration a: A new rule: No two"], "a = [{ gb = 1 }, { gb = 1 }]"],
  [
    t.list(text.nullable()),
    t.list(text),
    ["configuration a: In each element: it may no longer be null."],
    "a = [null]",
  ],
  [maybe, text.default("x"), ['state a: It now has a default, "x".'], "a = null"],
  [text, text.default("y"), ["safe a: It is now optional.", 'safe a: It now has a default, "y".'], 'a = "x"'],
  [number.default(1), number.default(2), ["state a: Its default was 1, and is now 2."], ""],
  [number.default(1), number.optional(), ["state a: It no longer has a default"], ""],
  [number.default(1), number.optional().computed(), ["safe a: It no longer has a default"], ""],
  [t.map(number).default({ x: 1, y: 2 }), t.map(number).default({ y: 2, x: 1 }), []],
  [t.set(number).default([1, 2]), t.set(number).default([2, 1]), []],
  [text, text.requiresReplace(), ["state a: Any change to it now replaces the object."]],
  [text, text.requiresReplace(() => true), ["state a: A change to it may now replace the object."]],
  [text.requiresReplace(), text.requiresReplace(() => true), ["safe a: Only some changes"]],
  [disk.requiresReplace(), t.object({ gb: number.requiresReplace() }), ["safe a: It can now be changed in place."]],
  [text, text.sensitive(), ["configuration a: It is now sensitive."], 'a = "x"'],
  [disk, disk.sensitive(), ["configuration a: It is now sensitive."]],
  [t.list(disk).sensitive(), t.list(disk), ["safe a: It is no longer sensitive."]],
  [disk, disk.writeOnly(), ["configuration a: It is now write-only"]],
  [maybe, maybe.deprecated("Use b."), ["safe a: It is now deprecated."], 'a = "x"'],
  [text, text.describe("Other words."), []],
  [
    { a: maybe, b: maybe },
    { a: maybe.check(rules.conflictsWith("b")), b: maybe },
    ["configuration : A new rule: a conflicts with b."],
    'a = "x"\nb = "y"',
  ],
  [maybe, { a: maybe.check(rules.conflictsWith("b")), b: maybe }, ["safe : A new rule", "safe b: Added."], 'a = "x"'],
  [
    text,
    { a: maybe, b: maybe.check(rules.exactlyOneOf("a")) },
    ["safe : A new rule", "safe a: It is now optional.", "safe b: Added."],
    'a = "x"',
  ],
  [maybe, { a: maybe, b: maybe.check(rules.exactlyOneOf("a")) }, ["configuration : A new rule", "safe b: Added."], ""],
  [
    maybe,
    { a: maybe.check(rules.alsoRequires("b")), b: maybe },
    ["configuration : A new rule: a needs b.", "safe b: Added."],
    'a = "x"',
  ],
  [
    t.union({ x: text, y: text }),
    t.union({ x: text, y: text, z: text }),
    ["safe a: A new rule", "safe a.z: Added."],
    'a = { x = "x" }',
  ],
  [
    t.object({ x: maybe, y: maybe }),
    t.union({ x: text, y: text }),
    ["configuration a: A new rule: exactly one of x, y"],
    "a = {}",
  ],
].map(([before, after, changes, config, more]) => {
  const [old, next] = [before, after].map((side) => withThing("spec" in side ? { a: side } : side, more));
  return { old, next, changes, config, title: changes.join(" ") || "no change" };
});

test.each(ROWS)("%#: $title", ({ old, next, changes }) => {
  expect(changesBetween(old, next).map((line, index) => line.slice(0, changes[index]?.length))).toEqual(changes);
  expect(changesBetween(next, next)).toEqual([]);
});

describe("Terraform agrees", () => {
  test.each(ROWS.filter(({ config }) => config !== undefined))("%#: $title", async ({ old, next, config }) => {
    const output = /^a = ("x"|null)/.test(config) ? 'output "a" { value = acme_thing.it.a }' : "";
    await using workspace = await Workspace.create({
      provider: old,
      config: `resource "acme_thing" "it" {\n${config}\n}\n${output}`,
    });
    await workspace.apply();
    await workspace.use(next);
    const { code } = await workspace.run("plan", "-detailed-exitcode");
    expect(code !== 0).toBe(changesBetween(old, next).some((line) => !line.startsWith("safe")));
  });
});
