import { expect, test } from "bun:test";
import fc from "fast-check";
import { fromPlain } from "../../src/schema/convert/from-plain.ts";
import { toPlain } from "../../src/schema/convert/to-plain.ts";
import { resolveSchema } from "../../src/schema/define/resolve.ts";
import { t } from "../../src/schema/define/t.ts";
import { equal, valueKey } from "../../src/values/equal.ts";
import { decodeJson, encodeJson } from "../../src/values/json.ts";
import { decodeMsgpack } from "../../src/values/msgpack/decode.ts";
import { encodeMsgpack } from "../../src/values/msgpack/encode.ts";
import { compareNumbers, numberText, parseNumber } from "../../src/values/number.ts";
import { formatPath, parsePath } from "../../src/values/path.ts";
import { typedValue } from "./arbitraries.ts";

const SEEDED = { seed: 3, numRuns: 1000 };

test("msgpack gives back every value, and the same bytes again", () => {
  const property = fc.property(typedValue(false), ([type, value]) => {
    const bytes = encodeMsgpack(type, value);
    const back = decodeMsgpack(type, bytes);
    expect(valueKey(type, back)).toBe(valueKey(type, value));
    expect(equal(type, back, value)).toBe(true);
    expect(encodeMsgpack(type, back)).toEqual(bytes);
  });
  fc.assert(property, SEEDED);
});

test("JSON gives back every known value", () => {
  const property = fc.property(typedValue(true), ([type, value]) => {
    const text = encodeJson(type, value);
    const back = decodeJson(type, Buffer.from(text));
    expect(valueKey(type, back)).toBe(valueKey(type, value));
  });
  fc.assert(property, SEEDED);
});

test("the deepest dynamic value in the deepest schema can be stored and read back", () => {
  const nest = (depth, wrap, innermost) => Array.from({ length: depth }).reduce(wrap, innermost);
  const blocks = nest(49, (a) => t.list(t.object({ a })).block(), t.dynamic());
  const root = resolveSchema({ a: blocks }, "resource", "deep");
  const data = {
    a: nest(
      49,
      (a) => [{ a }],
      nest(100, (a) => ({ a }), 1),
    ),
  };
  const value = fromPlain(root, data, { report: expect.unreachable });
  const sent = decodeMsgpack(root.type, encodeMsgpack(root.type, value));
  expect(toPlain(root, decodeJson(root.type, Buffer.from(encodeJson(root.type, sent))), "state")).toEqual(data);
});

test("numbers keep their digits and their order at any size", () => {
  const property = fc.property(fc.bigInt(), fc.bigInt({ min: -2n, max: 2n }), fc.nat(100), (digits, step, scale) => {
    const [a, b] = [digits, digits + step].map((whole) => parseNumber(`${whole}e-${scale}`));
    expect(Math.sign(compareNumbers(b, a))).toBe(Math.sign(Number(step)));
    expect(numberText(parseNumber(`${numberText(a)}e${scale}`))).toBe(String(digits));
  });
  fc.assert(property, SEEDED);
});

test("a path is read as it is written", () => {
  const path = fc.array(fc.oneof(fc.nat(), fc.string(), fc.string({ unit: "binary-ascii" }), fc.constant("\u0085")));
  fc.assert(
    fc.property(path, (steps) => void expect(parsePath(formatPath(steps))).toEqual(steps)),
    SEEDED,
  );
});
