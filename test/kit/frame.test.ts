import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { BIN, entry, folders, spawn, terrabun, utf16 } from "./cli.ts";

const project = folders();
const settings = (terrabun) => JSON.stringify({ terrabun }, null, 2);

test.each([
  [[], "Name a command: "],
  [["biuld"], '"biuld" is not a command. Did you mean build?'],
  [["frobnicate"], '"frobnicate" is not a command. Use '],
  [["--outdir", "x", "docs"], "Name the command first, then --outdir."],
  [["docs", "--chek"], "Unknown argument: chek\nSee terrabun docs --help."],
  [["docs", "--outdir", ""], "--outdir takes one value"],
  [["build", "--protocol", "5", "--protocol", "6"], "--protocol takes one value, and was given several."],
  [["verify"], "An argument is missing.\nSee terrabun verify --help."],
  [["docs", "my file.ts"], "There is no file my file.ts."],
])("the mistake in %j gets one short message", async (args, message) => {
  const { code, stdout, stderr } = await terrabun(project(), ...args);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toStartWith(`terrabun: ${message}`);
  expect(stderr.trimEnd().split("\n").length).toBeLessThanOrEqual(2);
});

test.each([
  ["{", "package.json is not valid JSON"],
  [settings([]), '"terrabun" in package.json must be an object'],
  [settings({ entyr: "a.ts" }), '"terrabun.entyr" in package.json is not a setting. Use entry, '],
  [settings({ entry: 5 }), '"terrabun.entry" in package.json must be a path or a list of paths'],
  [settings({ docs: { outdir: null } }), '"terrabun.docs.outdir" in package.json is null.'],
  [settings({ docs: { chek: true } }), 'Unknown argument: chek\npackage.json sets "chek": true for this command.'],
])("the mistake in package.json number %# is named", async (text, message) => {
  const { code, stderr } = await terrabun(project({ "package.json": text }), "docs");
  expect(code).toBe(1);
  expect(stderr).toStartWith(`terrabun: ${message}`);
});

test("settings come from package.json, however it was saved, and flags win", async () => {
  const folder = project({
    "package.json": utf16(settings({ entry: ["my a.ts", "b.ts"], outdir: "bin", docs: { outdir: "my pages" } })),
    "my a.ts": entry("a"),
    "b.ts": entry("b"),
  });
  await terrabun(folder, "docs");
  expect(readdirSync(join(folder, "my pages/data-sources")).sort()).toEqual(["a.md", "b.md"]);
  await terrabun(folder, "docs", "b.ts", "--outdir", "007");
  expect(readdirSync(join(folder, "007/data-sources"))).toEqual(["b.md"]);
});

test("each destination of publish has settings of its own", async () => {
  const publish = { from: "my release", github: { repo: "a/b" }, static: { to: "site" } };
  const { stderr } = await terrabun(project({ "package.json": settings({ publish }) }), "publish", "static");
  // It got as far as looking for the release: --to was supplied, and --repo was not.
  expect(stderr).toContain("my release");
});

test("a module that does not load is reported at its own line", async () => {
  const folder = project({ "syntax.ts": "\nconst = 1;", "throws.ts": '\n\nthrow new Error("no luck");' });
  expect((await terrabun(folder, "docs", "syntax.ts")).stderr).toMatch(/could not be loaded:\nsyntax\.ts:2:/);
  expect((await terrabun(folder, "docs", "throws.ts")).stderr).toMatch(/no luck\n.*throws\.ts:3/);
});

test("a timer that a module left does not hold the command up, and no output is lost at exit", async () => {
  const noisy = `setInterval(() => {}, 1000); process.stdout.write("@".repeat(3e6)); ${entry("a")}`;
  const { code, stdout } = await terrabun(project({ "src/index.ts": noisy }), "docs");
  expect(code).toBe(0);
  expect(stdout.split("@").length - 1).toBe(3e6);
});

test("a command does not load the libraries of the others", async () => {
  const spy = `console.log(Object.keys(require.cache).join("\\n")); ${entry("a")}`;
  const { stdout } = await terrabun(project({ "src/index.ts": spy }), "docs");
  expect(stdout).toContain("yargs");
  expect(stdout).not.toMatch(/openpgp|zip\.js|x509|grpc-js/);
});

test("Node hands over to Bun, and passes on how it ended", async () => {
  const folder = project();
  expect(await spawn(folder, ["node", BIN, "--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  expect((await spawn(folder, ["node", BIN, "docs"])).code).toBe(1);
});
