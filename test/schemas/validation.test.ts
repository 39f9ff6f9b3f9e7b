import { expect, test } from "bun:test";
import { isKnown, rules, t } from "terrabun";
import { z } from "zod";
import { needs } from "../support/cli.ts";
import { openEcho } from "./echo.ts";

const maybe = t.string().optional();
const port = t.int().check(rules.range({ min: 1 }));

test.each([5, 6])("every problem is reported at once, at its attribute, over protocol %d", async (protocol) => {
  const schema = {
    name: t
      .string()
      .check(rules.length({ max: 3 }))
      .check(rules.pattern(/^[a-z]+$/)),
    mode: t.int().check(rules.oneOf([1, 2])),
    zones: t
      .list(t.string())
      .check(rules.unique())
      .check(rules.size({ max: 1 })),
    mail: t.string().check(z.email()),
    user: t.string().check(z.string().refine(async (name) => name !== "root")),
    limits: t.map(port),
    ratio: t.decimal(),
    whole: t.bigint(),
    data: t.dynamic(),
    url: maybe.check(rules.conflictsWith("path")).check(rules.alsoRequires("token")),
    path: maybe.check(rules.exactlyOneOf("url")),
    token: maybe.check(rules.atLeastOneOf("key")),
    key: maybe,
    rule: t.list(t.object({ port })).block(),
    route: t.map(t.object({ port })).block(),
  };
  const config = `resource "echo_a" "it" {
    name   = "Wrong"
    mode   = 3
    zones  = ["a", "a"]
    mail   = "nobody"
    user   = "root"
    limits = { good = 1, bad = 0 }
    ratio  = 1 / 0
    whole  = 0.5
    data   = ${"[".repeat(101)}1${"]".repeat(101)}
    url    = "u"
    path   = "p"
    rule { port = 1 }
    rule { port = -2 }
    route "a" { port = -3 }
  }`;
  await using workspace = await openEcho({ a: { schema } }, config, protocol);
  const { errors } = await workspace.validate({ allowErrors: true });
  const placed = errors.map(
    ({ summary, highlight }) => `${summary.replace("Invalid value for ", "")} ${highlight.slice(0, 10)}`,
  );
  expect(placed.sort()).toEqual([
    "data [[[[[[[[[[",
    "limits.bad 0",
    'mail "nobody"',
    "mode 3",
    'name "Wrong"',
    'name "Wrong"',
    'path "p"',
    "ratio 1 / 0",
    "route.a.port -3",
    "rule[1].port -2",
    "token {",
    'url "u"',
    'url "u"',
    'user "root"',
    "whole 0.5",
    'zones ["a", "a"]',
    'zones ["a", "a"]',
  ]);
});

test("checks wait for an unknown value, and stop the apply once it is known", async () => {
  let created = 0;
  const options = {
    schema: { ports: t.list(port).check(rules.unique()), name: maybe.check(async (name) => `Not ${name}.`) },
    validate({ config, diagnostics }) {
      if (isKnown(config.name) && config.name === null) diagnostics.error("Unnamed", { path: "name" });
    },
    create: () => void created++,
  };
  const config = `resource "terraform_data" "later" { input = 0 }
    resource "echo_a" "it" {
      ports = [1, terraform_data.later.output]
      name  = "n\${terraform_data.later.output}"
    }`;
  await using workspace = await openEcho({ a: options }, config);
  expect((await workspace.plan()).errors).toEqual([]);
  const { errors } = await workspace.apply({ allowErrors: true });
  expect(errors.map(({ detail }) => detail).sort()).toEqual(["Must be at least 1. It is 0.", "Not n0."]);
  expect(created).toBe(0);
});

test("each use of something deprecated gets one warning", async () => {
  const schema = {
    flavour: maybe.deprecated("Use size."),
    unset: t.string().default("a").deprecated("Not shown."),
    disk: t.list(t.object({})).block().deprecated("Use volume."),
    unwritten: t.list(t.object({})).block().deprecated("Not shown."),
  };
  const config = 'resource "echo_a" "it" {\nflavour = "x"\ndisk {}\ndisk {}\n}';
  await using workspace = await openEcho({ a: { schema, deprecated: "Use echo_b." } }, config);
  const { warnings } = await workspace.validate();
  expect(warnings.map(({ summary, detail }) => `${summary}: ${detail}`).sort()).toEqual([
    "The resource echo_a is deprecated: Use echo_b.",
    "disk is deprecated: Use volume.",
    "flavour is deprecated: Use size.",
  ]);
});

needs("write-only attributes").test("no problem quotes a secret, even where the author's check does", async () => {
  const schema = {
    token: t
      .string()
      .sensitive()
      .check((token) => `${token} has expired.`),
    password: t.enum(["a"]).writeOnly(),
    keys: t.map(t.string().check(rules.length({ max: 1 }))).sensitive(),
  };
  const config = `variable "secret" { default = "hunter2" }
    resource "echo_a" "it" {
      token    = "\${var.secret}-token"
      password = "\${var.secret}-password"
      keys     = { (var.secret) = "\${var.secret}-value" }
    }`;
  await using workspace = await openEcho({ a: { schema } }, config);
  const { errors } = await workspace.plan({ allowErrors: true });
  expect(errors.map(({ summary, detail }) => `${summary}: ${detail}`).sort()).toEqual([
    "Invalid value for keys: Must be at most 1 character long.",
    'Invalid value for password: Must be one of "a". It is (sensitive value).',
    "Invalid value for token: *** has expired.",
  ]);
});
