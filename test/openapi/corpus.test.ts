/** Documents that others wrote: every one of @readme/oas-examples, and seeded mutations of some. */
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { ROOT } from "../kit/cli.ts";
import { projects } from "./api.ts";
import { exampleErrors, typeErrors } from "./project.ts";

const { base, generated } = projects();

const EXAMPLES = join(ROOT, "node_modules/@readme/oas-examples");
const documents = [...new Bun.Glob("{2.0,3.0,3.1}/json/**/*.json").scanSync(EXAMPLES)].sort();

test("there are documents of each version", () => {
  expect(new Set(documents.map((path) => path.slice(0, 3))).size).toBe(3);
});

test.each(documents)("%s gives a provider whose examples Terraform finds valid", async (path) => {
  const project = await generated(join(EXAMPLES, path));
  await project.load();
  expect(project.examples === "" ? [] : await exampleErrors(project)).toEqual([]);
});

test.each(["2.0", "3.0", "3.1"])("the pet store of %s has its three resources, from YAML too", async (version) => {
  const [json, yaml] = await Promise.all(
    ["json", "yaml"].map((form) => generated(join(EXAMPLES, version, form, `petstore.${form}`))),
  );
  for (const { inferred } of [json, yaml])
    expect(inferred.resources.map(({ name }) => name)).toEqual(["order", "pet", "user"]);
});

const placesIn = (node) =>
  Object.entries(typeof node === "object" && node ? node : {}).flatMap(([key, value]) => [
    [node, key],
    ...placesIn(value),
  ]);

const ODD = [
  null,
  true,
  0,
  -1,
  1.5,
  "",
  "x",
  [],
  [null],
  {},
  { $ref: "#" },
  { $ref: 1 },
  { oneOf: [] },
  { type: "array" },
  ["string", "integer"],
];

test.each(["2.0/json/petstore.json", "3.0/json/petstore.json", "3.1/json/train-travel.json"])(
  "%s with wrong values here and there still loads",
  async (path) => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...ODD)), { minLength: 20, maxLength: 60 });
    const mutate = async (changes) => {
      const document = JSON.parse(readFileSync(join(EXAMPLES, path), "utf8"));
      const places = placesIn(document).filter(([node]) => node !== document);
      for (const [at, value] of changes) Reflect.set(...places[(at * 7919) % places.length], structuredClone(value));
      await (await generated(document)).load();
    };
    await fc.assert(fc.asyncProperty(edits, mutate), {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 10),
      endOnFailure: true,
    });
  },
);

test("every project above type-checks", async () => {
  expect(await typeErrors(base)).toBe("");
});
