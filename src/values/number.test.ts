import { expect, test } from "bun:test";
import { compareNumbers, Decimal, numberText, parseNumber, plainNumber, toNumeric } from "./number.ts";

test.each([
  ["-0.0", 0],
  ["+007.50", 7.5],
  [".5e1", 5],
  ["1E-7", 1e-7],
  ["9007199254740991", Number.MAX_SAFE_INTEGER],
  ["9007199254740992", new Decimal("9007199254740992")],
  ["1e21", new Decimal("1000000000000000000000")],
  ["0.10000000000000001", new Decimal("0.10000000000000001")],
])("%s has one form", (text, value) => expect(parseNumber(text)).toEqual(value));

test.each(["", ".", "-", "1e", "0x10", "1_000", " 1", "Infinity", "NaN"])("%j is not a number", (text) => {
  expect(() => parseNumber(text)).toThrow("expected a number");
});

test.each([
  [-0, "0"],
  [1e30, `1${"0".repeat(30)}`],
  [-1.5e-7, "-0.00000015"],
  [2n ** 64n, "18446744073709551616"],
])("%p is written in plain digits", (value, text) => expect(numberText(toNumeric(value))).toBe(text));

test("as plain data, only a whole number past 2^53 is a bigint", () => {
  const numbers = ["1", "9007199254740993", "0.33333333333333333333"].map(parseNumber);
  expect(numbers.map(plainNumber)).toEqual([1, 9007199254740993n, 1 / 3]);
});

test("numbers that share their nearest double are still ordered", () => {
  const texts = ["-1e400", "-1e-400", "0", "1e-400", "0.1", "0.10000000000000000001", "1e400", "1e401"];
  const rising = [-Infinity, ...texts.map(parseNumber), Infinity];
  for (const [i, a] of rising.entries()) {
    for (const [j, b] of rising.entries()) expect(Math.sign(compareNumbers(a, b))).toBe(Math.sign(i - j));
  }
});
