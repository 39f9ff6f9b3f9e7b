import { expect, test } from "bun:test";
import { firstGeneratingLine } from "./code-generation.ts";

test.each([
  "eval(text)",
  "(0, eval)(text)",
  "globalThis.eval(text)",
  "new Function(text)",
  "const F = Function",
  "Function.apply(null, [text])",
  'globalThis["Function"](text)',
  "const { Function: F } = globalThis",
  "(async () => {}).constructor(text)",
  "const { constructor: F } = function* () {}",
  "eval(this is not a program",
])("%s may make code", (line) => {
  expect(firstGeneratingLine("a.ts", `${line};\n`)).toBe(1);
});

test.each([
  "// eval(text)",
  'const word = "new Function()"',
  "const f: Function = () => {}",
  "if (f instanceof Function) f()",
  "Function.prototype.toString.call(f)",
  "if (value.constructor === Object) log(value.constructor.name)",
  "class A { constructor() {} copy() { return new this.constructor(); } }",
  "const options = { eval: true }",
])("%s makes none", (line) => {
  expect(firstGeneratingLine("a.ts", `${line};\n`)).toBeUndefined();
});

test("the first such line is the one named", () => {
  expect(firstGeneratingLine("a.js", "let a;\nif (a) {\n  eval(a);\n}\nFunction(a);")).toBe(3);
});
