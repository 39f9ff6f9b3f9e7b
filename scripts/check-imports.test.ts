import { expect, test } from "bun:test";
import { cycleIn, violation } from "./check-imports.ts";

test.each([
  ["src/schema/define/a.ts", "../../values/type.ts", undefined],
  ["src/schema/define/a.ts", "../compare/b.ts", "schema/define must not import from schema/compare"],
  ["src/lifecycle/result/a.ts", "../plan/b.ts", "lifecycle/result must not import from lifecycle/plan"],
  ["release/a.ts", "../src/client/launch.ts", undefined],
  ["release/a.ts", "../src/testing/index.ts", "release must not import from testing"],
  ["src/docs/a.ts", "../testing/index.ts", "docs must not import from testing"],
  ["src/testing/a.ts", "../../release/zip.ts", "testing must not import from release"],
  ["src/values/a.ts", "../log/logger.ts", undefined],
  ["src/cli/commands/a.ts", "../../../release/zip.ts", undefined],
  ["examples/files/src/a.ts", "terrabun", undefined],
  ["src/values/a.ts", "../schema/t.ts", "values must not import from schema"],
  ["src/host/a.ts", "../../release/zip.ts", "host must not import from release"],
  ["src/index.ts", "./testing/index.ts", "index.ts must not import from testing"],
  ["examples/files/src/a.ts", "../../../src/index.ts", "examples use the public API only"],
])("%s importing %s", (file, specifier, expected) => {
  expect(violation(file, specifier)).toBe(expected);
});

test("a ring of imports is found, and a shared import is none", () => {
  const graph = (last) => new Map(Object.entries({ a: ["b", "c"], b: ["d"], c: ["d"], d: last }));
  expect(cycleIn(graph([]))).toBeUndefined();
  expect(cycleIn(graph(["b"]))).toEqual(["b", "d", "b"]);
});
