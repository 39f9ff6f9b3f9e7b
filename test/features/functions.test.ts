import { expect, test } from "bun:test";
import { ProviderError, rules, t } from "terrabun";
import { byCli, DEFAULT_HOST, isOpenTofu, needs } from "../support/cli.ts";
import { demo, open, PROTOCOLS } from "./support.ts";

const provider = demo(
  (demo) => [
    demo.function({
      name: "join",
      description: "Joins words.\n\nA question mark is refused.",
      parameters: { separator: t.string().check(rules.length({ max: 1 })) },
      variadic: { words: t.string().nullable() },
      returns: t.string(),
      call({ args: { separator, words } }) {
        if (words.includes("?")) throw new ProviderError("Not a word", { path: ["words", words.indexOf("?")] });
        return words.map(String).join(separator);
      },
    }),
    demo.function({
      name: "wrap",
      deprecated: "Write the object yourself.",
      variadic: { values: t.dynamic() },
      returns: t.dynamic(),
      call: ({ args }) => ({ values: args.values }),
    }),
    demo.function({
      name: "endpoint",
      parameters: { of: t.object({ host: t.string(), port: t.int().default(443) }).nullable() },
      returns: t.object({ url: t.string(), next: t.bigint() }).nullable(),
      call: ({ args: { of } }) => of && { url: `${of.host}:${of.port}`, next: 2n ** 64n },
    }),
    demo.function({
      name: "faulty",
      parameters: { how: t.string() },
      returns: t.int(),
      call({ args }) {
        if (args.how === "throw") throw new RangeError("Too far");
        return { text: "one" }[args.how];
      },
    }),
  ],
  { schema: { token: t.string().env("DEMO_UNSET_TOKEN") }, configure: () => expect.unreachable() },
);

const outputs = (expressions) =>
  Object.entries(expressions)
    .map(([name, value]) => `output "${name}" {\n  value = ${value.replace("::", "provider::demo::")}\n}`)
    .join("\n");

needs("functions").describe.each(PROTOCOLS)("functions on protocol %d", (protocol) => {
  test("take variadic, null, dynamic and late arguments, with no provider configuration", async () => {
    const config = outputs({
      none: '::join("-")',
      several: '::join("-", "a", null, 3)',
      spread: '::join("/", ["a", "b"]...)',
      late: '::join("+", terraform_data.late.output, "b")',
      mixed: '::wrap(1, "a", [true], { b = null })',
      defaulted: '::endpoint({ host = "h" })',
      nothing: "::endpoint(null) == null",
    });
    await using workspace = await open(
      protocol,
      provider,
      `resource "terraform_data" "late" { input = "a" }\n${config}`,
    );
    await workspace.apply();
    expect((await workspace.state()).outputs).toEqual({
      none: "",
      several: "a-null-3",
      spread: "a/b",
      late: "a+b",
      mixed: { values: [1, "a", [true], { b: null }] },
      defaulted: { url: "h:443", next: 2n ** 64n },
      nothing: true,
    });

    const schemas = JSON.parse((await workspace.run("providers", "schema", "-json")).stdout).provider_schemas;
    expect(schemas[`${DEFAULT_HOST}/terrabun/demo`].functions).toMatchObject({
      join: { summary: "Joins words.", variadic_parameter: { name: "words", is_nullable: true } },
      // OpenTofu does not print a function's deprecation.
      ...(!isOpenTofu && { wrap: { deprecation_message: "Write the object yourself." } }),
    });
  });

  test("give back what they do not change with its type and its digits, and take a Set for a set", async () => {
    const echoing = demo((demo) => [
      demo.function({
        name: "same",
        parameters: { value: t.dynamic() },
        returns: t.dynamic(),
        call: ({ args }) => args.value,
      }),
      demo.function({
        name: "pair",
        variadic: { all: t.dynamic() },
        returns: t.dynamic(),
        call: ({ args }) => ({ all: args.all }),
      }),
      demo.function({
        name: "size",
        parameters: { value: t.number() },
        returns: t.number(),
        call: ({ args }) => args.value,
      }),
      demo.function({ name: "distinct", returns: t.dynamic(), call: () => new Set(["b", "a"]) }),
    ]);
    const config = outputs({
      set: '::same(toset(["a"])) == toset(["a"])',
      third: "::same(1 / 3) == 1 / 3",
      inside: "::pair(tomap({ a = 1 }), tolist([1 / 3])) == { all = [tomap({ a = 1 }), tolist([1 / 3])] }",
      number: "::size(9007199254740993) == 9007199254740993",
      made: '::distinct() == toset(["a", "b"])',
    });
    const each = `resource "terraform_data" "each" { for_each = provider::demo::same(toset(["a"])) }`;
    await using workspace = await open(protocol, echoing, `${config}\n${each}`);
    expect((await workspace.apply()).actions).toEqual({ 'terraform_data.each["a"]': "create" });
    expect(await workspace.outputs()).toEqual({ set: true, third: true, inside: true, number: true, made: true });
  });

  test("point at the argument that is wrong, and name a faulty result", async () => {
    const config = outputs({
      first: '::join("long", "a")',
      variadic: '::join("-", "a", "?")',
      member: '::endpoint({ host = "h", port = 1.5 })',
      thrown: '::faulty("throw")',
      mistyped: '::faulty("text")',
      absent: '::faulty("nothing")',
    });
    await using workspace = await open(protocol, provider, config);
    const { errors } = await workspace.validate({ allowErrors: true });
    // OpenTofu blames the first argument for an error that names none.
    const blamed = byCli({ opentofu: '"how" parameter', otherwise: "failed" });
    expect(errors.toSorted((a, b) => a.line - b.line)).toMatchObject([
      { highlight: "long", detail: expect.stringContaining('"separator" parameter') },
      { highlight: "?", detail: 'Invalid value for "words" parameter: Not a word.' },
      { detail: expect.stringMatching(/"of" parameter.*whole number/) },
      { detail: expect.stringMatching(new RegExp(`${blamed}: RangeError: Too far\\n.*functions\\.test\\.ts`, "s")) },
      { detail: expect.stringMatching(/expected a whole number.*found a string/) },
      { detail: expect.stringContaining("`call` must return result") },
    ]);
  });
});
