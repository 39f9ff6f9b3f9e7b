import { expect, test } from "bun:test";
import { violation } from "./check-imports.ts";

test.each([
  ["src/schema/a.ts", "../values/type.ts", undefined],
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
