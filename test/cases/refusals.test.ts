import { describe, expect } from "bun:test";
import { rules, t, UNKNOWN } from "terrabun";
import { failsWith, scenarios } from "./scenario.ts";

const refused = (schema: object, hcl: string, ...errors: object[]) => ({
  schema,
  steps: [{ hcl, check: failsWith(...errors) }],
});
const saying = (text: string) => expect.stringContaining(text);
const probe = t.list(t.union({ http: t.string(), tcp: t.int() }));

describe("validation", () =>
  scenarios(
    {
      "a number too large for t.int()": refused({ v: t.int() }, "v = 9223372036854775807", {
        source: "v = 9223372036854775807",
        detail: expect.stringMatching(/2\^53|9007199254740991/),
      }),
      "a union with no member, or two": refused(
        { v: probe },
        'v = [{ tcp = 1 }, {}, { http = "/", tcp = 1 }]',
        { summary: "Invalid value for v[1]" },
        { summary: "Invalid value for v[2]" },
      ),
      "a computed attribute that is set, and a required one that is null": refused(
        { name: t.string(), serial: t.string().computed() },
        'name = null\nserial = "s"',
        { source: "name = null", detail: saying("required") },
        { source: 'serial = "s"', detail: saying("The provider sets") },
      ),
      "too few map blocks": refused(
        {
          b: t
            .map(t.object({}))
            .block()
            .check(rules.size({ min: 1 })),
        },
        "",
        {
          summary: "Invalid value for b",
        },
      ),
    },
    { failing: true },
  ));

const modifying = (schema: object, modifyPlan, hcl: string, error: object) => ({
  ...refused(schema, hcl, error),
  options: { modifyPlan },
});

describe("planning", () =>
  scenarios(
    {
      "set elements that defaults make equal": refused(
        { rule: t.set(t.object({ port: t.int().default(80) })).block() },
        "rule {}\nrule { port = 80 }",
        { summary: "Invalid value for rule", detail: saying("once defaults are filled in") },
      ),
      "dynamic values that would crash Terraform": refused(
        { v: t.list(t.object({ inner: t.object({ data: t.dynamic() }).optional() })) },
        'v = [{ inner = { data = "a" } }, { inner = null }]',
        { summary: "Invalid value for v", detail: saying("Use .block()") },
      ),
      "modifyPlan changing a configured value": modifying({ name: t.string() }, () => ({ name: "b" }), 'name = "a"', {
        summary: "modifyPlan changed name, which is not the provider's to choose",
        source: 'name = "a"',
      }),
      "modifyPlan making a value in a block unknown": modifying(
        { b: t.object({ n: t.int() }).block() },
        () => ({ b: { n: UNKNOWN } }),
        "b { n = 1 }",
        { summary: saying("modifyPlan changed b.n") },
      ),
      "requireReplace of no attribute": modifying({}, ({ requireReplace }) => requireReplace("nmae"), "", {
        summary: 'requireReplace was given "nmae", which is not an attribute',
      }),
    },
    { failing: true },
  ));
