import { expect, test } from "bun:test";
import { fromPlain } from "../../schema/convert/from-plain.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { resolveSchema } from "../../schema/define/resolve.ts";
import { t } from "../../schema/define/t.ts";
import { formatPath } from "../../values/path.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { decideAction } from "./action.ts";
import { incompatibilities, stateViolations } from "./compatible.ts";
import { planViolations } from "./plan-valid.ts";

const item = t.object({ key: t.string(), id: t.string().computed() });
const schema = {
  id: t.string().computed(),
  name: t.string().optional(),
  size: t.int().default(1),
  secret: t.string().optional().writeOnly(),
  tags: t.map(t.string()).optional(),
  names: t.set(t.string()).optional(),
  items: t.list(item).optional(),
  blocks: t.list(item).block(),
  any: t.dynamic().optional(),
};
const root = resolveSchema(schema, "resource", "test");
const value = (data) => data && fillAbsent(root, fromPlain(root, data, { allowUnknown: true, report() {} }));
const paths = (violations) => violations.map(({ path }) => formatPath(path));
const [a, b] = [{ key: "a" }, { key: "b" }];

test.each([
  ["computed values are free", null, {}, { id: UNKNOWN, size: 1 }, []],
  ["the prior value may stand for the configured one", { name: "A" }, { name: "a" }, { name: "A" }, []],
  ["nested computed values are free", null, { items: [a] }, { items: [{ ...a, id: UNKNOWN }] }, []],
  ["a configured value is fixed", null, { name: "a", size: 2 }, { name: "A", size: 1 }, ["name", "size"]],
  ["the prior value may not stand for null", { name: "a" }, {}, { name: "a" }, ["name"]],
  ["empty is not null", null, {}, { tags: {} }, ["tags"]],
  ["an unknown stays unknown", null, { name: UNKNOWN }, { name: "a" }, ["name"]],
  ["nested values are fixed", null, { items: [a] }, { items: [b] }, ["items[0].key"]],
  ["blocks follow the configuration", { blocks: [a, b] }, { blocks: [a] }, { blocks: [a, b] }, ["blocks"]],
  ["a block is never unknown", null, { blocks: [a] }, { blocks: [UNKNOWN] }, ["blocks[0]"]],
  ["write-only values are null", null, { secret: "s" }, { secret: "s" }, ["secret"]],
  ["a destroy plans null", {}, null, {}, [""]],
])("in a plan, %s", (_, prior, config, plan, expected) => {
  const sides = { prior: value(prior), config: value(config), plan: value(plan) };
  expect(paths(planViolations(root, sides))).toEqual(expected);
});

test.each([
  ["an unknown may become anything", { id: UNKNOWN, tags: UNKNOWN }, { id: "a" }, []],
  ["a set may shrink", { names: ["a", UNKNOWN] }, { names: ["a"] }, []],
  ["a set may not grow", { names: [UNKNOWN] }, { names: ["a", "b"] }, ["names"]],
  ["a set keeps its known elements", { names: ["a", UNKNOWN] }, { names: ["b", "c"] }, ["names"]],
  ["a known value is kept", { tags: { a: "1" }, name: "a" }, { tags: { a: "2" }, name: UNKNOWN }, ["name", "tags.a"]],
  ["null is kept", {}, { tags: {} }, ["tags"]],
  ["a list keeps its length", { items: [a] }, { items: [a, b] }, ["items"]],
  ["a dynamic value keeps its type", { any: "1" }, { any: 1 }, ["any"]],
])("in a result, %s", (_, planned, actual, expected) => {
  expect(paths(incompatibilities(root, value(planned), value(actual)))).toEqual(expected);
});

test("a state holds nothing unknown or write-only", () => {
  expect(paths(stateViolations(root, value({ items: [{ key: UNKNOWN }], secret: "s" })))).toEqual(["items", "secret"]);
});

test.each([
  ["create", null, {}, [["name"]]],
  ["no-op", { name: "a" }, { name: "a" }, [["name"]]],
  ["update", { id: "a" }, { id: UNKNOWN }, [["name"]]],
  ["replace", { name: "a" }, { name: UNKNOWN }, [["name"]]],
  ["replace", {}, {}, [["secret"]]],
])("the action is %s", (action, prior, plan, requested) => {
  expect(decideAction(root, value(prior), value(plan), requested)).toMatchObject({ action, violations: [] });
});

test("a path that forces replacement must lead somewhere", () => {
  expect(paths(decideAction(root, value({}), value({}), [["tags", "a"]]).violations)).toEqual(["tags.a"]);
});
