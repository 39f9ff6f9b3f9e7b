import { expect } from "bun:test";
import { t } from "terrabun";
import { type Outcome, type Scenario, scenarios } from "./scenario.ts";

/** The step fails with one error of ours, which says all of `texts`, and the object is in state. */
const reports =
  (...texts: string[]) =>
  ({ errors, state }: Outcome): void => {
    expect(errors).toHaveLength(1);
    for (const text of texts) expect(`${errors[0].summary}\n${errors[0].detail}`).toContain(text);
    expect(state.id).toBe("id");
  };

const returning = (v, hcl: string, result: unknown, ...texts: string[]): Scenario => ({
  schema: { v },
  api: () => ({ v: result }),
  steps: [{ hcl, check: reports(...texts) }],
});
const item = t.object({ name: t.string() });
const sameUrl = (a: string, b: string) => new URL(a).href === new URL(b).href;

scenarios(
  {
    "a name in lower case": {
      schema: { name: t.string() },
      api: ({ name }) => ({ name: name.toLowerCase() }),
      steps: [
        {
          hcl: 'name = "Web"',
          check(outcome) {
            reports('name = "Web"', 'returned "web"', ".equivalent(")(outcome);
            expect(outcome).toMatchObject({
              state: { name: "web" },
              tainted: true,
              errors: [{ source: 'name = "Web"' }],
            });
          },
        },
      ],
    },
    "a secret is masked on both sides": {
      schema: { v: t.object({ pin: t.string().sensitive() }) },
      api: () => ({ v: { pin: "q7" } }),
      steps: [
        {
          hcl: 'v = { pin = "Q7" }',
          check(outcome) {
            reports("v.pin = (sensitive value)", "returned (sensitive value)")(outcome);
            expect(outcome.errors[0].detail).not.toMatch(/q7/i);
          },
        },
      ],
    },
    "a value where none was set": returning(t.int().optional(), "", 3, "v = null", ".computed()"),
    "no value where one was set": returning(t.int(), "v = 3", null, "returned null", "leave it out"),
    "other JSON text": returning(t.string(), 'v = "{ }"', "{}", "t.json()"),
    "a list in another order": returning(t.list(t.int()), "v = [1, 2]", [2, 1], "only the order", "t.set()"),
    "objects in another order": returning(
      t.list(item),
      'v = [{ name = "a" }, { name = "b" }]',
      [{ name: "b" }, { name: "a" }],
      ".keyedBy()",
    ),
    "the element of a set that changed": returning(
      t.set(item),
      'v = [{ name = "a" }, { name = "B" }]',
      [{ name: "b" }, { name: "a" }],
      '.name = "B"',
      'returned "b"',
    ),
    "an extra map entry": returning(t.map(t.int()), "v = { a = 1 }", { a: 1, b: 2 }, "returned { a = 1, b = 2 }"),
    "a computed value left out": returning(t.string().computed(), "", undefined, "no value for v", ".nullable()"),
    NaN: returning(t.number().computed(), "", Number.NaN, "for v", "expected a finite number", "NaN"),
    "a Date": returning(t.object({ at: t.string() }).computed(), "", { at: new Date(0) }, "v.at", "a string", "Date"),
    "a string for a number": returning(t.list(t.int()), "v = [1]", ["one"], "v[0]", "whole number", "found a string"),
    "dynamic elements of two types": returning(t.list(t.dynamic()).computed(), "", [1, "a"], "differ in type"),
    "a null beside a dynamic value": returning(
      t.list(t.object({ data: t.dynamic() }).nullable()).computed(),
      "",
      [{ data: 1 }, null],
      "Terraform cannot read",
    ),
    "a predicate that throws does not cost the id": {
      schema: { url: t.string().equivalent(sameUrl) },
      api: () => ({ url: "not a URL" }),
      options: { read: ({ state }) => state, update: undefined },
      steps: [
        {
          hcl: 'url = "https://example.com"',
          check({ errors, state }) {
            expect(errors.map(({ summary }) => summary)).toContain("The provider could not compare the values of url");
            expect(state).toEqual({ id: "id", url: "not a URL" });
          },
        },
      ],
    },
  },
  { failing: true },
);

// Apart from the rest, whose faulty results would stop a second plan.
scenarios(
  {
    "a list that is partly respelled and partly unknown takes a second apply": {
      schema: { v: t.list(t.json()) },
      steps: [
        'v = ["{}", "1"]',
        {
          hcl: 'v = ["{ }", later("1")]',
          check({ errors, state }) {
            expect(errors).toMatchObject([{ summary: "Provider produced inconsistent final plan" }]);
            expect(state.v).toEqual(["{}", "1"]);
          },
        },
        { action: "no-op" },
      ],
    },
    "a stable value of an element that has moved": {
      schema: { disk: t.list(t.object({ name: t.string(), serial: t.string().computed().stable() })).block() },
      api: ({ disk }) => ({ disk: disk.map(({ name }) => ({ name, serial: `of-${name}` })) }),
      steps: [
        'disk { name = "a" }\ndisk { name = "b" }',
        {
          hcl: 'disk { name = "b" }',
          check(outcome) {
            reports('disk[0].serial = "of-a"', "`update`", ".keyedBy()", "remove .stable()")(outcome);
            expect(outcome).toMatchObject({ tainted: false, state: { disk: [{ name: "b", serial: "of-b" }] } });
          },
        },
      ],
    },
  },
  { failing: true },
);
