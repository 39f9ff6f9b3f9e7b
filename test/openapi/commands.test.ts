/** `terrabun new --openapi` and `terrabun generate`, as an author runs them. */
import { beforeAll, expect, test } from "bun:test";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "../../src/testing/index.ts";
import { folders, spawn, terrabun, write } from "../kit/cli.ts";
import { crud, documentOf, id, integer, missing, object, serve, string } from "./api.ts";
import { link, typeErrors } from "./project.ts";

const folder = folders();

const thing = { $ref: "../shared/thing.json" };
const documentWith = (more) => JSON.stringify(documentOf({ ...crud("/things", thing), ...more }));
const home = folder({
  "spec/v1/api.json": documentWith(crud("/tools", thing)),
  "spec/shared/thing.json": JSON.stringify(object({ id, name: string, size: integer }, ["name"])),
});
const project = join(home, "terraform-provider-my-acme");

const snapshot = () =>
  Object.fromEntries(
    [...new Bun.Glob("{src,test,docs,examples,openapi}/**").scanSync(project), "package.json"].map((path) => [
      path.replaceAll("\\", "/"),
      readFileSync(join(project, path), "utf8"),
    ]),
  );

let created = null;
beforeAll(async () => {
  created = await terrabun(home, "new", "acme/my-acme", "--openapi", "spec/v1/api.json");
  link(project);
});

test("new makes a whole project that is up to date, type-checks and passes its tests", async () => {
  expect(created.stdout).toContain("resource my-acme_thing\n  create  POST /things\n");
  expect(created.stdout).toContain("Inferred 2 resources and 2 data sources, with 0 operations left out.");
  const files = snapshot();
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining(["openapi/shared/thing.json", "docs/resources/tool.md", "test/tool.test.ts"]),
  );
  expect(Object.values(files).join() + readFileSync(join(project, "README.md"))).not.toMatch(/widget|slug\b/i);
  expect(readFileSync(join(project, ".github/workflows/test.yml"), "utf8")).toContain("terrabun generate --check");
  expect(files["src/generated/resources/thing.ts"]).not.toMatch(/ as | any\b/);
  for (const command of ["generate", "docs"]) expect((await terrabun(project, command, "--check")).code).toBe(0);
  expect(await typeErrors(project)).toBe("");
  expect((await spawn(project, [process.execPath, "test", "--timeout", "60000"])).stderr).toMatch(
    / 1 pass\n 2 skip\n 0 fail/,
  );
});

test("its executable applies an example, with a refinement", async () => {
  write(project, {
    "src/index.ts": `import { generated } from "./generated/index.ts";
import { thing } from "./generated/resources/thing.ts";
import { provider } from "./provider.ts";

const refined = provider.refine(thing, {
  schema: ({ name }) => ({ name: name.equivalent((a, b) => a.toLowerCase() === b.toLowerCase()) }),
});
export default provider.module([...generated, refined]);
`,
  });
  expect((await terrabun(project, "build")).code).toBe(0);
  let stored = null;
  const store = ({ body }) => {
    stored = { id: "1", name: body.name.toUpperCase() };
    return stored;
  };
  using api = serve({ "POST /things": store, "GET /things/1": () => stored ?? missing() });
  const [executable] = readdirSync(join(project, "dist")).filter((name) => name.startsWith("terraform-provider"));
  const provider = { address: "acme/my-acme", executable: join(project, "dist", executable) };
  const config = snapshot()["examples/resources/my-acme_thing/resource.tf"];
  await using workspace = await Workspace.create({ provider, config, env: { MY_ACME_ENDPOINT: api.url } });
  await workspace.apply();
  expect([stored.name, (await workspace.plan()).actions]).toEqual(["EXAMPLE", {}]);
});

test("generate says what a new document breaks, and touches nothing but its own files", async () => {
  write(project, {
    "openapi/v1/api.json": documentWith(crud("/boxes", thing)),
    "openapi/shared/thing.json": JSON.stringify(object({ id, name: string, size: string }, ["name"])),
    "src/generated/notes.md": "mine",
  });
  const before = snapshot();
  const checked = await terrabun(project, "generate", "--check");
  expect(checked.code).toBe(1);
  expect(checked.stderr).toMatch(/resources\/tool\.ts is obsolete.*Breaking/s);
  expect(snapshot()).toEqual(before);

  const { code, stdout } = await terrabun(project, "generate");
  expect(code).toBe(0);
  expect(stdout).toMatch(/Breaking.*my-acme_thing\n +size: .*my-acme_tool\n.*Not breaking.*my-acme_box/s);
  const after = snapshot();
  const changed = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  expect(changed.sort()).toEqual(
    ["index.ts", "report.txt", "resources/box.ts", "resources/thing.ts", "resources/tool.ts"].map(
      (path) => `src/generated/${path}`,
    ),
  );

  const added = await terrabun(project, "generate", "--examples");
  expect(added.stdout.match(/(?<=^Wrote ).*/gm).filter((path) => !path.includes("box"))).toEqual([]);
  expect(snapshot()).toMatchObject({ ...after, "test/box.test.ts": expect.any(String) });
});

test("line ends that git has changed are no change, and a file that was taken over is not overwritten", async () => {
  const path = "src/generated/resources/box.ts";
  write(project, { [path]: snapshot()[path].replaceAll("\n", "\r\n") });
  expect((await terrabun(project, "generate", "--check")).code).toBe(0);
  write(project, { [path]: "// mine now\n" });
  expect((await terrabun(project, "generate")).stderr).toContain("may hold your own work");
  expect(snapshot()[path]).toBe("// mine now\n");
});

test("a broken document leaves no project, and generate needs its settings", async () => {
  const empty = folder({ "api.yaml": "openapi: [", "package.json": "{}" });
  expect((await terrabun(empty, "new", "a", "--openapi", "api.yaml")).stderr).toStartWith("terrabun: api.yaml:1:");
  expect(statSync(join(empty, "terraform-provider-a"), { throwIfNoEntry: false })).toBeUndefined();
  expect((await terrabun(empty, "generate")).stderr).toContain(
    '"terrabun.openapi" in package.json must name the document',
  );
});
