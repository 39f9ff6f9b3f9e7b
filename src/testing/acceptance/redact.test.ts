import { expect, test } from "bun:test";
import { hideAssignments } from "./redact.ts";

test.each([
  ['key = "a \\" b" # note', "key = (sensitive value) # note"],
  ['x = { key = "a", other = "b" }', 'x = { key = (sensitive value), other = "b" }'],
  ['x = { "key" : 12 }', 'x = { "key" : (sensitive value) }'],
  ['key = {\n  a = "}"\n}\nother = 1', "key = (sensitive value)\n\n\nother = 1"],
  ["key = <<-END\n  a\n  END\nother = 1", "key = (sensitive value)\n\n\nother = 1"],
  ['key = base64encode("a")\r\n', "key = (sensitive value)\r\n"],
  ["key = var.key", "key = var.key"],
  ['monkey = "a"', 'monkey = "a"'],
])("hides what is assigned in %j", (hcl, expected) => {
  expect(hideAssignments(hcl, (name) => name === "key", [])).toBe(expected);
});
