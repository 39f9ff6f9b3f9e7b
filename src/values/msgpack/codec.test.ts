import { expect, test } from "bun:test";
import { decode, encode } from "@msgpack/msgpack";
import { Decimal } from "../number.ts";
import { ValueError } from "../path.ts";
import { BOOL, DYNAMIC, NUMBER, STRING, typeFromJson } from "../type.ts";
import { UNKNOWN, Unknown } from "../unknown.ts";
import { Typed } from "../value.ts";
import { decodeMsgpack } from "./decode.ts";
import { encodeMsgpack } from "./encode.ts";

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const hex = (data) => Buffer.from(data).toString("hex");
const wrap = (type, value) => [Buffer.from(JSON.stringify(type)), value];
const members = (object) => new Map(Object.entries(object));

test.each([
  ["7f", 127],
  ["e0", -32],
  ["cc ff", 255],
  ["cd ffff", 65535],
  ["ce ffffffff", 2 ** 32 - 1],
  ["cf 0000000000000001", 1],
  ["cf ffffffffffffffff", new Decimal("18446744073709551615")],
  ["d0 80", -128],
  ["d1 8000", -32768],
  ["d2 80000000", -(2 ** 31)],
  ["d3 8000000000000000", new Decimal("-9223372036854775808")],
  ["ca 3f000000", 0.5],
  ["cb 8000000000000000", 0],
  ["cb 7ff0000000000000", Infinity],
  ["a3 302e31", 0.1],
])("the number %s", (given, value) => expect(decodeMsgpack(NUMBER, bytes(given))).toEqual(value));

test.each([
  [0.1, "0.1"],
  [1e-7, "0.0000001"],
  [2 ** 53 - 1, 2 ** 53 - 1],
  [new Decimal("9007199254740993"), "9007199254740993"],
])("%p is written so that Terraform reads the same digits", (value, written) => {
  expect(decode(encodeMsgpack(NUMBER, value))).toBe(written);
});

test.each([0, 15, 16, 31, 32, 255, 256, 65535, 65536])("a string, list and map of length %d", (length) => {
  const items = Array.from({ length }, (_, index) => index);
  expect(decodeMsgpack(STRING, encode("a".repeat(length)))).toBe("a".repeat(length));
  expect(decodeMsgpack(typeFromJson(["list", "number"]), encode(items))).toEqual(items);
  expect(decodeMsgpack(typeFromJson(["map", "number"]), encode({ ...items })).size).toBe(length);
});

test("any text is data, as a key or a value", () => {
  const type = typeFromJson(["map", "string"]);
  const value = new Map(["__proto__", "constructor", "", `\ufeff${"a".repeat(300)}`].map((text) => [text, text]));
  expect(decodeMsgpack(type, encodeMsgpack(type, value))).toEqual(value);
});

test.each([
  ["a plain unknown", "d4 00 00", "d40000"],
  ["a refined unknown", "c7 07 0c 8201c202a2612d", "c7070c8201c202a2612d"],
  ["a refined unknown of a fixed size", "d6 0c 8105cc80", "d60c8105cc80"],
  ["an extension of the future", "c8 0002 63 ffff", "d40000"],
])("%s", (_, given, echoed) => {
  const value = decodeMsgpack(STRING, bytes(given));
  expect(value).toBeInstanceOf(Unknown);
  expect(hex(encodeMsgpack(STRING, value))).toBe(echoed);
});

test.each([
  [["set", "string"], ["a"]],
  [["tuple", ["string"]], ["a"]],
  [["map", "bool"], { a: true }],
  [["object", { a: "dynamic" }], { a: null }],
  ["string", null],
])("a dynamic value keeps the type %j", (type, value) => {
  const given = encode(wrap(type, value));
  expect(hex(encodeMsgpack(DYNAMIC, decodeMsgpack(DYNAMIC, given)))).toBe(hex(given));
});

test("a wrapper that names no type leaves the one inside it in force", () => {
  expect(decodeMsgpack(DYNAMIC, encode(wrap("dynamic", wrap("bool", true))))).toEqual(new Typed(BOOL, true));
});

test("the elements of a collection are given one type, or refused if they have none", () => {
  const list = typeFromJson(["list", "dynamic"]);
  const written = encodeMsgpack(list, [null, new Typed(BOOL, true)]);
  expect(hex(written)).toBe(hex(encode([wrap("bool", null), wrap("bool", true)])));
  expect(() => encodeMsgpack(list, [new Typed(STRING, "a"), new Typed(BOOL, true)])).toThrow("differ in type");
});

test("blocks that hold dynamic values travel in a wrapper, each with its own type", () => {
  const blocks = { kind: "list", element: typeFromJson(["object", { a: "dynamic" }]), boxed: true };
  const elements = ["string", "bool"].map((a) => ["object", { a }]);
  const value = decodeMsgpack(blocks, encode(wrap(["tuple", elements], [{ a: "x" }, { a: true }])));
  expect(value).toEqual([members({ a: new Typed(STRING, "x") }), members({ a: new Typed(BOOL, true) })]);
  expect(hex(encodeMsgpack(blocks, []))).toBe(hex(encode(wrap(["tuple", []], []))));
  expect(hex(encodeMsgpack(blocks, UNKNOWN))).toBe("d40000");
});

const nested = (depth, head) => bytes(`${head.repeat(depth)}c0`);

test.each([
  ["string", bytes(""), "ends too soon"],
  ["string", bytes("db ffffffff 61"), "ends too soon"],
  ["bool", bytes("c3 c3"), "goes on after the value"],
  ["bool", bytes("c1"), "not a valid bool"],
  ["number", encode(Number.NaN), "not a valid number"],
  ["number", encode("hunter2"), /^expected a number, found other text$/],
  [["list", "string"], encode(["a", 1]), "[1]: not a valid string"],
  [["list", ["list", "bool"]], nested(20_000, "ddffffffff"), "[0][0]: not a valid bool"],
  [["tuple", ["bool"]], encode([]), "not a valid tuple"],
  [["map", "bool"], bytes("81 01 c3"), "not a valid map"],
  [["object", { a: "bool" }], encode({}), "expected 1 attributes, found 0"],
  [["object", { a: "bool" }], encode({ b: true }), "b: no such attribute"],
  ["dynamic", encode(wrap("text", "a")), "not a Terraform type"],
  ["dynamic", encode([Buffer.from("{"), "a"]), "the type is not valid JSON"],
  ["dynamic", nested(20_000, "92c4092264796e616d696322"), "nested more than 100 levels"],
])("a faulty %j is refused (%#)", (type, given, message) => {
  const read = () => decodeMsgpack(typeFromJson(type), given);
  expect(read).toThrow(ValueError);
  expect(read).toThrow(message);
});
