import { expect, test } from "bun:test";
import { rules, t } from "terrabun";
import { compareDescriptions, formatComparison } from "../../src/diff/index.ts";
import { changesBetween, described, handlers, linesOf, moduleOf, withThing } from "./support.ts";

const text = t.string();
const id = { id: text };

const KINDS = {
  provider: (schema) => moduleOf(() => [], { schema }),
  providerMeta: (meta) => moduleOf(() => [], { meta }),
  resource: withThing,
  dataSource: (schema) => moduleOf((acme) => acme.dataSource({ name: "thing", schema, read() {} })),
  ephemeral: (schema) => moduleOf((acme) => acme.ephemeral({ name: "thing", schema, open() {} })),
  list: (schema) => withThing(id, { identity: ["id"], list: { schema, find() {} } }),
  action: (schema) => moduleOf((acme) => acme.action({ name: "thing", schema, invoke() {} })),
  function: (parameters) => moduleOf((acme) => acme.function({ name: "thing", parameters, returns: text, call() {} })),
  stateStore: (schema) =>
    moduleOf((acme) => acme.stateStore({ name: "thing", schema, read() {}, write() {}, list() {}, delete() {} })),
};

test.each(Object.keys(KINDS))("a narrower enum, and a removal, break a %s", (section) => {
  const [wide, narrow] = [["s", "m"], ["s"]].map((sizes) => described(KINDS[section]({ size: t.enum(sizes) })));
  expect(compareDescriptions(wide, narrow).changes).toMatchObject([{ section, path: "size", breaking: true }]);
  expect(compareDescriptions(narrow, wide).changes).toMatchObject([{ section, path: "size", breaking: false }]);
  const { changes } = compareDescriptions(wide, described(moduleOf(() => [])));
  expect(changes.at(-1)).toMatchObject({ section, message: "Removed.", breaking: true });
});

const step = { version: 1, upgrades: { 0: ({ state }) => state } };
const zoned = { id: text, zone: text.optional() };

test.each([
  [[id], [{ id: t.int() }, step], ["safe : Its version was 0, and is now 1", "configuration id: Its type was"]],
  [[id, step], [id], ["state : Its version was 1, and is now 0"]],
  [[id], [id, { update: undefined }], ["state : It has no `update`"]],
  [[id, { update: undefined }], [{ id: text.requiresReplace() }], ["safe : It can now be updated"]],
  [[id, { import: "id" }], [id], ["configuration : It can no longer be imported"]],
  [[zoned, { import: "id" }], [zoned, { import: "zone" }], ["configuration : Its import id was id"]],
  [[id, { moveFrom: { old_thing() {} } }], [id], ["configuration : It no longer takes a move from old_thing."]],
  [[id], [id, { identity: ["id"] }], ["safe (identity): Added."]],
  [[id, { identity: ["id"] }], [id], ["state (identity): Removed."]],
  [
    [zoned, { identity: ["id"] }],
    [zoned, { identity: ["id", "zone"] }],
    ["safe (identity).zone: Added.", "state (identity): States hold"],
  ],
  [
    [zoned, { identity: ["id"] }],
    [zoned, { identity: { attributes: ["id", "zone"], ...step } }],
    ["safe (identity): Its version", "safe (identity).zone: Added."],
  ],
  [
    [id, { identity: { attributes: ["id"], ...step } }],
    [id, { identity: ["id"] }],
    ["state (identity): Its version was 1"],
  ],
  [[id], [id, { deprecated: "Gone soon." }], ["safe : It is now deprecated."]],
])("a resource %#", (before, after, starts) => {
  const lines = changesBetween(withThing(...before), withThing(...after));
  expect(lines.map((line, index) => line.slice(0, starts[index]?.length))).toEqual(starts);
});

test("a renamed resource breaks, even with a move, and so does another address", () => {
  const moveFrom = { acme_thing() {} };
  const renamed = moduleOf((acme) => acme.resource({ name: "widget", schema: id, moveFrom, ...handlers }));
  expect(changesBetween(withThing(id), renamed)).toEqual([
    "configuration : Removed. A moved block takes its objects to acme_widget.",
    "safe : Added.",
  ]);
  const at = (address) => moduleOf(() => [], { address });
  expect(changesBetween(at("acme/acme"), at("other/acme"))).toEqual([expect.stringMatching(/^state : The address/)]);
});

const call = (parameters, more = {}) =>
  moduleOf((acme) => acme.function({ name: "f", parameters, returns: text, call() {}, ...more }));

test.each([
  [[{ a: text }], [{ b: text }], ["safe b: It takes the place of a."]],
  [[{ a: text }], [{ a: text, b: text.nullable() }], ["configuration : The number of arguments was 1, and is now 2."]],
  [
    [{ a: text }],
    [{ a: text }, { variadic: { b: text } }],
    ["safe : The number of arguments was 1, and is now 1 or more."],
  ],
  [[{ a: text }], [{}, { variadic: { a: t.bool() } }], ["safe : The number", "configuration a: Its type was string"]],
  [[{}, { variadic: { a: text } }], [{}], ["configuration : The number of arguments was 0 or more"]],
  [[{ a: text.nullable() }], [{ a: text }], ["configuration a: It may no longer be null."]],
  [[{ a: text }], [{ a: t.dynamic() }], ["safe a: Its type was string, and is now dynamic."]],
  [[{}], [{}, { returns: t.bool() }], ["configuration (result): Its type was string, and is now bool."]],
  [
    [{}, { returns: t.object({ a: text }) }],
    [{}, { returns: t.object({ "b c": t.int() }) }],
    ["configuration (result).a: Removed.", 'safe (result)["b c"]: Added.'],
  ],
])("a function %#", (before, after, starts) => {
  const lines = changesBetween(call(...before), call(...after));
  expect(lines.map((line, index) => line.slice(0, starts[index]?.length))).toEqual(starts);
});

test.each([
  [text.env("A"), text.env("B"), ["configuration a: It no longer falls back to A.", "safe a: It now falls back to B."]],
  [text.env("A").optional(), text.env("A"), ["configuration a: It is now required unless A is set."]],
  [text, text.env("A"), ["safe a: It is now optional.", "safe a: It now falls back to A."]],
  [undefined, text.env("A"), ["configuration a: Added, and required unless A is set."]],
  [text.default("x"), text.default("y"), ['configuration a: Its default was "x", and is now "y".']],
  [text.mayBeUnknown(), text, ["configuration a: It may no longer be unknown during a plan."]],
  [text, text.sensitive(), ["safe a: It is now sensitive."]],
])("the provider block %#", (before, after, lines) => {
  expect(changesBetween(KINDS.provider(before ? { a: before } : {}), KINDS.provider({ a: after }))).toEqual(lines);
});

test("no secret and no value of the environment is described, and none is said to have changed", () => {
  const withValue = (value) => {
    process.env.ACME_DIFF_TEST = value;
    const secret = text.sensitive();
    const schema = {
      own: secret.default(`hunter2${value[0]}`),
      held: t.list(secret).default(["hunter2"]),
      choice: t.enum(["hunter2"]).sensitive(),
      variable: text.env("ACME_DIFF_TEST"),
      copied: text.default(`${process.env.ACME_DIFF_TEST}/cache`),
    };
    const description = described(KINDS.provider(schema));
    delete process.env.ACME_DIFF_TEST;
    return description;
  };
  const [before, after] = ['a "quoted" value', "some other value"].map(withValue);
  expect(JSON.stringify([before, after])).not.toMatch(/hunter2|quoted|other value/);
  const { changes, uncompared } = compareDescriptions(before, after);
  expect(changes).toEqual([]);
  expect(uncompared.map((line) => line.split(":")[0])).toEqual(
    ["copied", "held", "own"].map((name) => `provider block, ${name}`),
  );
});

test("a check that only its code explains is named, and not called a change", () => {
  const after = withThing({ id: text.check(() => undefined).check(rules.length({ min: 0 })) });
  expect(compareDescriptions(described(withThing(id)), described(after))).toEqual({
    changes: [],
    uncompared: ["resource acme_thing, id: It has a new check, and only its code says what that refuses."],
  });
});

test("names that JavaScript's objects have too are names like any other", () => {
  const result = (members) => call({}, { returns: t.object(Object.fromEntries(members.map((name) => [name, text]))) });
  expect(changesBetween(result(["__proto__", "constructor"]), result(["constructor"]))).toEqual([
    "configuration (result).__proto__: Removed.",
  ]);
});

test("the report groups changes by what they harm, and holds no control character", () => {
  const before = withThing({ a: t.enum(["\u001b[2J\u009b", "x"]), b: text });
  const after = withThing({ a: t.enum(["x"]), b: text.requiresReplace(), c: text.optional() });
  const comparison = compareDescriptions(described(before), described(after));
  expect(linesOf(comparison)).toHaveLength(3);
  expect(formatComparison(comparison)).toBe(String.raw`Breaking, for configurations:
  resource acme_thing
    a: It no longer takes "\u001b[2J\u009b".

Breaking, for existing objects and states:
  resource acme_thing
    b: Any change to it now replaces the object.

Not breaking:
  resource acme_thing
    c: Added.

3 changes, 2 breaking.`);
});

test("a variable or a provider's default that is taken away breaks, and one that is added does not", () => {
  const withToken = (token) => moduleOf(() => [], { schema: { token } });
  expect(changesBetween(withToken(t.string().env("A", "B")), withToken(t.string().env("A", "C")))).toEqual([
    expect.stringMatching(/^configuration .*no longer falls back to B/),
    expect.stringMatching(/^safe .*now falls back to C/),
  ]);

  const withProject = (project) =>
    moduleOf((acme) => acme.resource({ name: "thing", schema: { project }, ...handlers }), {
      schema: { project: t.string() },
    });
  const [own, inherited] = [withProject(t.string()), withProject(t.string().providerDefault("project"))];
  expect(changesBetween(own, inherited).filter((line) => !line.startsWith("safe"))).toEqual([]);
  expect(changesBetween(inherited, own)).toContainEqual(
    expect.stringMatching(/^state .*no longer falls back to the provider's project/),
  );
});
