import { expect, test } from "bun:test";
import { folders, terrabun, utf16 } from "../kit/cli.ts";

const project = folders();

/** It lies where terrabun is not installed, as in a checkout of an earlier tag. */
const source = (schema) => `
import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";
console.log("loading");
setInterval(() => restClient, 1000);
const acme = defineProvider({ address: "acme/acme" });
export default acme.module([acme.resource({ name: "thing", schema: { ${schema} }, create() {}, read() {}, delete() {} })]);
`;

const id = { type: "string", optional: true, computed: true };
const thing = { block: { attributes: { id, size: { type: "string", required: true } } } };
const schemas = JSON.stringify({
  format_version: "1.0",
  provider_schemas: {
    "registry.opentofu.org/acme/acme": { resource_schemas: { acme_thing: thing } },
    "registry.opentofu.org/hashicorp/random": { resource_schemas: { random_id: thing } },
  },
});

const cwd = project({
  "package.json": JSON.stringify({ terrabun: { entry: "main.ts" } }),
  "main.ts": source('id: t.string().computed(), size: t.enum(["s"])'),
  "old.ts": source('id: t.string().computed(), size: t.enum(["s", "m"])'),
  "throws.ts": 'throw new Error("No luck");',
  "go.json": utf16(`Warning: Provider development overrides are in effect\n\n${schemas}\n`),
  "empty.json": "",
  "cut.json": schemas.slice(0, 80),
  "none.json": '{"format_version":"1.0"}',
  "plan.json": '{"format_version":"1.2","terraform_version":"1.11.4"}',
  "mistyped.json": schemas.replaceAll('"string"', '"text"'),
  "quoted.json": schemas.replaceAll("true", '"true"'),
  "later.json": '{"terrabunSchema":2}',
  "damaged.json": '{"terrabunSchema":1,"complete":true,"sections":{"resource":{"a":{"schema":null}}}}',
  "folder/README.md": "",
});

test("a breaking change exits with 1, and any other with 0", async () => {
  expect(await terrabun(cwd, "diff", "old.ts")).toEqual({
    code: 1,
    stdout: `From old.ts to main.ts

Breaking, for configurations:
  resource acme_thing
    size: It no longer takes "m".

1 change, 1 breaking.
`,
    stderr: "",
  });
  const { code, stdout } = await terrabun(cwd, "diff", "main.ts", "old.ts", "--json");
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    ...{ old: "main.ts", new: "old.ts", breaking: false, uncompared: [] },
    changes: [
      { section: "resource", name: "acme_thing", path: "size", message: 'It now takes "m" too.', breaking: false },
    ],
  });
});

test("a port is compared with its own provider in Terraform's JSON, and no enum is taken for new", async () => {
  const { code, stdout } = await terrabun(cwd, "diff", "go.json");
  expect(code).toBe(0);
  expect(stdout).toMatch(/id: It is now read-only.*Not compared:\n {2}Allowed values.*1 change, none breaking/s);
  expect((await terrabun(cwd, "diff", "main.ts", "go.json")).stdout).toContain("id: It is now optional.");
  expect((await terrabun(cwd, "diff", "go.json", "go.json", "--provider", "random")).stdout).toEndWith("No changes.\n");
});

test("a mistake in the arguments fails with 2", async () => {
  expect((await terrabun(cwd, "diff")).code).toBe(2);
});

test.each([
  ["typo", "There is no file or folder typo."],
  ["folder", "folder holds no release."],
  ["throws.ts", "No luck"],
  ["empty.json", "empty.json is empty."],
  ["cut.json", "neither a program nor valid JSON"],
  ["none.json", "holds no provider."],
  ["plan.json", "holds no provider's schema"],
  ["mistyped.json", "not a Terraform type"],
  ["quoted.json", 'expected true or false, found "true"'],
  ["later.json", "Upgrade terrabun."],
  ["damaged.json", "is not a schema as terrabun writes it"],
  ["go.json", "Choose one with terrabun diff --provider"],
])("%s fails with 2", async (side, message) => {
  const flags = side === "go.json" ? [] : ["--provider", "acme"];
  const outcome = await terrabun(cwd, "diff", side, side, ...flags);
  expect(outcome).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});
