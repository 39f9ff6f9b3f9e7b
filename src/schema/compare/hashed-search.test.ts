import { expect, test } from "bun:test";
import { UNKNOWN } from "../../values/unknown.ts";
import { isUnknown } from "../../values/value.ts";
import { resolveSchema } from "../define/resolve.ts";
import { t } from "../define/t.ts";
import { pairElements } from "./compare.ts";

const chosen = t.string().optional().computed();
const set = resolveSchema({ v: t.set(t.object({ x: chosen, y: chosen })) }, "resource", "test").members.get("v");
const points = (...pairs) => pairs.map(([x, y]) => new Map(Object.entries({ x, y })));
const match = (wanted, offered) => pairElements(set, [wanted, offered], [{ level: "meaning", isOpen: isUnknown }]);

test("an element gives up its partner if another has no other", () => {
  expect(match(points(["a", UNKNOWN], [UNKNOWN, "a"]), points(["a", "a"], ["a", "b"]))).toEqual([1, 0]);
});

test("the element that says more chooses first", () => {
  expect(match(points(["a", UNKNOWN], ["a", "b"]), points(["a", "b"]))).toEqual([undefined, 0]);
});

test("an exact match goes before one that only means the same", () => {
  expect(match(points(["a", null], ["a", ""]), points(["a", ""], ["a", null]))).toEqual([1, 0]);
});
