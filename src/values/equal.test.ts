import { expect, test } from "bun:test";
import { equal, valueKey } from "./equal.ts";
import { decodeJson } from "./json.ts";
import { typeFromJson } from "./type.ts";

const dynamic = (type, value) => JSON.stringify({ value, type });

test.each([
  ["number", "1e30", `1${"0".repeat(30)}.0`, true],
  ["number", "9007199254740993", "9007199254740992", false],
  ["string", '"null"', "null", false],
  [["list", "string"], "[]", "null", false],
  [["list", "string"], '["a", "b"]', '["b", "a"]', false],
  [["list", "string"], '["a,b"]', '["a", "b"]', false],
  [["set", ["set", "number"]], "[[1, 2], [3]]", "[[3], [2, 1]]", true],
  [["set", ["list", "number"]], "[[1, 2], [3]]", "[[3], [2, 1]]", false],
  [["map", "bool"], '{"a": true, "b": false}', '{"b": false, "a": true}', true],
  [["map", "bool"], '{"a": null}', '{"b": null}', false],
  ["dynamic", dynamic(["set", "number"], [1, 2]), dynamic(["set", "number"], [2, 1]), true],
  ["dynamic", dynamic(["list", "number"], [1]), dynamic(["tuple", ["number"]], [1]), false],
  ["dynamic", dynamic("string", null), "null", true],
])("as %j, %s and %s: %p", (notation, left, right, same) => {
  const type = typeFromJson(notation);
  const [a, b] = [left, right].map((text) => decodeJson(type, Buffer.from(text)));
  expect([equal(type, a, b), equal(type, b, a), valueKey(type, a) === valueKey(type, b)]).toEqual([same, same, same]);
});
