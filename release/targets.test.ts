import { expect, test } from "bun:test";
import { bunTarget, parseTarget, parseTargets } from "./targets.ts";

test.each([
  ["linux_amd64", "linux_amd64"],
  ["Linux/x86_64", "linux_amd64"],
  [" darwin-aarch64 ", "darwin_arm64"],
  ["win32_x64", "windows_amd64"],
])("reads %p", (text, target) => {
  expect(parseTarget(text)).toBe(target);
});

test.each([
  ["linux_386", "no 32-bit runtime"],
  ["linux_arm", "no 32-bit runtime"],
  ["linux/armv7", "no 32-bit runtime"],
  ["solaris_amd64", "not a supported platform"],
  ["linux", "Choose from darwin_amd64"],
])("refuses %p", (text, reason) => {
  expect(() => parseTarget(text)).toThrow(reason);
});

test("a list is split, sorted and rid of repeats", () => {
  expect(parseTargets(["linux_arm64, darwin_arm64", "linux/arm64"])).toEqual(["darwin_arm64", "linux_arm64"]);
  expect(() => parseTargets([""])).toThrow("No target was named");
});

test("the C library is part of a Linux target only", () => {
  expect(bunTarget("linux_amd64", "musl")).toBe("bun-linux-x64-musl");
  expect(bunTarget("linux_arm64", "glibc")).toBe("bun-linux-arm64");
  expect(bunTarget("darwin_arm64", "musl")).toBe("bun-darwin-arm64");
});
