import { expect, test } from "bun:test";
import { DECODERS, fuzz } from "./fuzz.ts";

test.each(DECODERS)("damaged %s gives a value or a refusal", (decoder) => {
  const { accepted, refused } = fuzz(decoder, 1000, 8);
  // Both outcomes show that the inputs reach past the first check. Private data that cannot be read counts as none.
  expect(accepted).toBeGreaterThan(50);
  if (decoder === "private data") expect(refused).toBe(0);
  else expect(refused).toBeGreaterThan(50);
});
