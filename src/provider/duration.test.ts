import { expect, test } from "bun:test";
import { parseDuration } from "./duration.ts";

test.each([
  [250, 250],
  ["90s", 90_000],
  ["1h30m", 5_400_000],
  ["1.5m", 90_000],
  [".5s", 500],
  ["1m1ms", 60_001],
  ["2000us", 2],
  // A longer timer would fire at once.
  ["1000h", 2 ** 31 - 1],
  [Number.POSITIVE_INFINITY, 2 ** 31 - 1],
])("%p is %d ms", (duration, ms) => expect(parseDuration(duration)).toBe(ms));

test.each(["", "10", "s", "1d", "-1s", "1 s", "1s ", "1s2", "1S", -1, Number.NaN, null])(
  "%p is no duration",
  (duration) => expect(parseDuration(duration)).toBeUndefined(),
);
