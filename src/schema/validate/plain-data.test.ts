import { expect, test } from "bun:test";
import { z } from "zod";
import { formatPath } from "../../values/path.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { t } from "../define/t.ts";
import { validate } from "./plain-data.ts";
import { rules } from "./rules.ts";

const lines = async (schema, value) =>
  (await validate(schema, value)).map(({ path, message }) => `${formatPath(path)}: ${message}`);

const probe = t.union({ http: t.string(), tcp: t.int() });
const deep = (depth) => JSON.parse(`${"[".repeat(depth)}1${"]".repeat(depth)}`);
const circular = {};
circular.again = circular;

test.each([
  [t.string(), "", 1, "a: Expected a string, found a number."],
  [t.string(), "a", null, "a: A value is required"],
  [t.bool(), false, "true", "a: Expected a boolean, found a string."],
  [t.enum(["é"]), "e\u0301", "e", 'a: Must be one of "é". It is "e".'],
  [t.json(), "1e9999", "{", "a: Must be valid JSON."],
  [t.number(), 1e300, Number.NaN, "a: Expected a finite number, found NaN."],
  [t.int(), 1n, 1.5, "a: Expected a whole number"],
  [t.bigint(), 2n ** 70n, 2 ** 70, "a: Expected a bigint"],
  [t.decimal(), "19.99", "19,99", "a: Expected a number, found other text."],
  [t.list(t.int()), [], [1, null], "a[1]: An element cannot be null."],
  [t.set(t.int().nullable()), new Set([1, null]), {}, "a: Expected an array, found an object."],
  [t.map(t.int()), new Map([["__proto__", 1]]), { "b c": "1" }, 'a["b c"]: Expected a whole number'],
  [t.tuple([t.int()]), [1], [1, 2], "a: Expected an array of the tuple's length"],
  [t.object({}), {}, new Date(), "a: Expected an object, found a Date."],
  [t.object({ b: t.int().default(1) }), {}, { c: 1 }, "a.c: The schema has no such attribute."],
  [t.object({ constructor: t.int().optional() }), {}, { constructor: "" }, "a.constructor: Expected a whole number"],
  [t.string().computed(), undefined, "x", "a: The provider sets this attribute."],
  [probe, { tcp: 0 }, {}, "a: Set exactly one of http, tcp. None is set."],
  [probe, { tcp: 1, http: UNKNOWN }, { tcp: 1, http: "" }, "a: Set exactly one of http, tcp. http and tcp are set."],
  [t.dynamic(), { b: [1n, null] }, { b: [() => {}] }, "a.b[0]: Expected JSON-like data, found a function."],
  [t.dynamic(), deep(100), deep(101), "Nested more than 100 levels deep."],
  [t.dynamic(), {}, circular, "Nested more than 100 levels deep."],
  [t.string().optional().deprecated("Use b."), null, "x", "a: Deprecated: Use b."],
])("builder %# takes one value and objects to another", async (a, good, bad, message) => {
  expect(await lines({ a }, { a: good })).toEqual([]);
  expect(await lines({ a }, { a: bad })).toEqual([expect.stringContaining(message)]);
});

test("a key that is left to its default can be a repeat", async () => {
  const disks = t.list(t.object({ label: t.string().default("boot") })).keyedBy("label");
  expect(await lines(disks, [{ label: "boot" }, { label: UNKNOWN }, {}])).toEqual([
    '[2].label: Another element has the label "boot". Each needs its own.',
  ]);
});

test("a function may answer, answer later, throw or reject, and every check is run", async () => {
  const a = t
    .int()
    .check((n) => n > 9 && "Never.")
    .check((n) => `Not ${n}.`)
    .check(() => {
      throw new Error("Thrown.");
    })
    .check(async () => "Later.")
    .check(() => Promise.reject(new Error("Rejected.")));
  expect(await lines({ a }, { a: 1 })).toEqual(["a: Not 1.", "a: Thrown.", "a: Later.", "a: Rejected."]);
});

test("a function sees defaults, and only a value whose parts are sound and known", async () => {
  const seen = [];
  const schema = t.object({ a: t.enum(["x"]), b: t.int().default(1) }).check((value) => void seen.push(value));
  for (const a of ["y", 1, UNKNOWN, "x"]) await validate(schema, { a });
  expect(seen).toEqual([{ a: "x", b: 1 }]);
});

test("a built-in rule on a collection is reported along with the faults of its elements", async () => {
  const schema = t.list(t.enum(["x"])).check(rules.size({ max: 1 }));
  expect((await validate(schema, ["x", "y"])).map(({ path }) => path)).toEqual([[1], []]);
});

test("each issue of a Standard Schema is placed at its own path", async () => {
  const taken = z.string().refine(async (name) => name !== "root", "That name is taken.");
  const users = t.list(t.object({ name: t.string(), mail: t.string() }));
  const schema = { users: users.check(z.array(z.object({ name: taken, mail: z.email("Not an address.") }))) };
  expect(await lines(schema, { users: [{ name: "a", mail: "a@example.com" }] })).toEqual([]);
  expect((await lines(schema, { users: [{ name: "root", mail: "" }] })).sort()).toEqual([
    "users[0].mail: Not an address.",
    "users[0].name: That name is taken.",
  ]);
});

test("a Standard Schema may be a function, and give its path as segments", async () => {
  const issues = [{ message: "No.", path: [{ key: "b" }] }];
  const standard = Object.assign(() => "Called.", { "~standard": { validate: () => ({ issues }) } });
  expect(await lines(t.map(t.int()).check(standard), { b: 1 })).toEqual(["b: No."]);
});
