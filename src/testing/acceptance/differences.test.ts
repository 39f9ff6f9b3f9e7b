import { expect, test } from "bun:test";
import { formatDifferences, unmet } from "./differences.ts";

test.each([
  [{ a: 1 }, { a: 1, b: 2 }, []],
  [{ a: 1n, b: /^x/g }, { a: 1, b: "xy" }, []],
  [{ a: new Set([/./, "x"]) }, { a: ["x", "y"] }, []],
  [{ a: new Set([/x/, "x"]) }, { a: ["x", "y"] }, [["a"]]],
  [{ a: {} }, { a: { b: 1 } }, [["a"]]],
  [{ a: [1] }, { a: [1, 2] }, [["a"]]],
  [{ a: [{ b: 1 }] }, { a: [{ b: "1" }] }, [["a", 0, "b"]]],
  [{ a: null, b: [] }, { b: null }, [["a"], ["b"]]],
])("expectation %#", (expected, found, paths) => {
  expect(Array.from(unmet(expected, found), ({ path }) => path)).toEqual(paths);
});

test("a diff hides secrets, with their keys, at any depth", () => {
  const expected = { keys: { admin: "a" }, users: [] };
  const found = { keys: { admin: "b" }, users: [{ pin: 1 }, { pin: 2, name: "x" }] };
  expect(formatDifferences([...unmet(expected, found)], [["keys"], ["users", 1, "pin"]]).split("\n")).toEqual([
    "- keys = (sensitive value)",
    "+ keys = (sensitive value)",
    "- users = []",
    '+ users = [{ pin = (sensitive value) }, { pin = (sensitive value), name = "x" }]',
  ]);
});
