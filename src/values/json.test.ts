import { expect, test } from "bun:test";
import { decodeJson, parseJson } from "./json.ts";
import { Decimal } from "./number.ts";
import { ValueError } from "./path.ts";
import { NUMBER, typeFromJson } from "./type.ts";
import { Typed } from "./value.ts";

const read = (type, text) => decodeJson(typeFromJson(type), Buffer.from(text));
const members = (object) => new Map(Object.entries(object));

test.each([
  ["[1, 0.1, 123456789012345]", [1, 0.1, 123456789012345]],
  ["9007199254740993", 9007199254740993n],
  ['{"a": 0.12345678901234567890}', { a: "0.1234567890123456789" }],
  ['["9007199254740993", 1]', ["9007199254740993", 1]],
  ["1e400", 10n ** 400n],
])("%s is parsed without rounding", (text, data) => expect(parseJson(text)).toEqual(data));

test.each([
  ["number", "18446744073709551615", new Decimal("18446744073709551615")],
  ["number", '"1.50"', 1.5],
  ["string", "18446744073709551615", "18446744073709551615"],
  ["string", "true", "true"],
  ["string", '"e\\u0301"', "é"],
  ["string", '"\\ufeffa"', "\ufeffa"],
  ["bool", '\ufeff "false"\n', false],
  [["object", { a: "bool", constructor: "bool" }], '{"a": true, "gone": 1}', members({ a: true, constructor: null })],
  [["map", "number"], '{"__proto__": 1}', new Map([["__proto__", 1]])],
  ["dynamic", '{"value": [1], "type": ["set", "number"]}', new Typed({ kind: "set", element: NUMBER }, [1])],
  ["dynamic", '{"type": "number", "value": null}', new Typed(NUMBER, null)],
  ["dynamic", "[1]", new Typed({ kind: "tuple", elements: [NUMBER] }, [1])],
  ["dynamic", "null", null],
])("a %j is read from %s", (type, text, value) => expect(read(type, text)).toEqual(value));

test("blocks that hold dynamic values are read with or without their wrapper", () => {
  const blocks = { kind: "list", element: typeFromJson(["object", { a: "dynamic" }]), boxed: true };
  for (const text of ['{"value": [{"a": 1}], "type": ["tuple", [["object", {"a": "number"}]]]}', '[{"a": 1}]']) {
    expect(decodeJson(blocks, Buffer.from(text))).toEqual([members({ a: new Typed(NUMBER, 1) })]);
  }
});

test.each([
  ["string", '"hunter2', /^not valid JSON$/],
  ["bool", '"hunter2"', /^expected bool, found a string$/],
  [["map", ["list", "number"]], '{"a b": [1, {}]}', '["a b"][1]: expected number, found an object'],
  [["tuple", ["bool"]], "[]", "expected tuple"],
  ["number", "1e999999999", "exponent is beyond"],
  ["number", "9".repeat(400_000), "more than 100000 digits"],
  ["dynamic", '{"value": [{}], "type": ["list", ["object", {"a": "bool"}]]}', "[0].a: its type has this attribute"],
  ["dynamic", `${"[".repeat(102)}${"]".repeat(102)}`, "nested more than 100 levels"],
  ["string", `${"[".repeat(100_000)}${"]".repeat(100_000)}`, /nested more than 100 levels|not valid JSON/],
])("a faulty %j is refused (%#)", (type, text, message) => {
  expect(() => read(type, text)).toThrow(ValueError);
  expect(() => read(type, text)).toThrow(message);
});
