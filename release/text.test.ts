import { expect, test } from "bun:test";
import { decodeText, readText } from "./text.ts";

const text = "café ☕\r\nsecond\rthird\n";
const utf16 = (value) => Buffer.from(value, "utf16le");

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", utf16(text)],
  ["UTF-16LE with a mark", utf16(`\ufeff${text}`)],
  ["UTF-16BE", utf16(text).swap16()],
  ["UTF-16BE with a mark", utf16(`\ufeff${text}`).swap16()],
])("decodes %s", (_, bytes) => {
  expect(decodeText(bytes, "notes.txt")).toBe("café ☕\nsecond\nthird\n");
});

test.each([
  ["a legacy code page", Buffer.from("café", "latin1")],
  ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
])("refuses %s", (_, bytes) => {
  expect(() => decodeText(bytes, "notes.txt")).toThrow("notes.txt is not UTF-8 or UTF-16 text. Save it as UTF-8.");
});

test("says why a file cannot be read", async () => {
  await expect(readText("absent.txt")).rejects.toThrow("Cannot read absent.txt: there is no such file.");
  await expect(readText(import.meta.dir)).rejects.toThrow("it is a folder");
});
