import { expect, test } from "bun:test";
import { formatPath, parsePath, ValueError } from "./path.ts";

test.each([
  [[], ""],
  [["disks", 0, "gb"], "disks[0].gb"],
  [["tags", "0"], 'tags["0"]'],
  [["tags", ""], 'tags[""]'],
  [["tags", 'a."b"]'], 'tags["a.\\"b\\"]"]'],
])("%j is written %s", (path, text) => {
  expect(formatPath(path)).toBe(text);
  expect(parsePath(text)).toEqual(path);
});

test("an error shows only the start of a long path", () => {
  expect(new ValueError("wrong", Array(50).fill(0)).message).toBe(`${"[0]".repeat(12)}…: wrong`);
});
