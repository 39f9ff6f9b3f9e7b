import { expect, test } from "bun:test";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { hostTarget } from "../../release/targets.ts";
import { privateKey } from "../release/fixtures.ts";
import { folders, terrabun } from "./cli.ts";
import { INSTALL_TIMEOUT, must, pack } from "./package.ts";

const project = folders();

test(
  "a new provider, made by an installed tarball, passes its tests, has current docs and is released, with no edits",
  async () => {
    const [packed, home] = [project(), project({ "package.json": "{}" })];
    await must(home, ["npm", "install", await pack(packed)]);
    await must(home, ["npx", "--no", "terrabun", "new", "widgets"]);
    // As on the machine that runs the workflows, the project has nothing but its own files.
    for (const gone of [packed, join(home, "node_modules")]) rmSync(gone, { recursive: true });

    const folder = join(home, "terraform-provider-widgets");
    const run = (...command) => must(folder, command, { GPG_PRIVATE_KEY: privateKey });
    await run("npm", "install");
    await run("npm", "run", "typecheck");
    expect(await run("npm", "test")).toMatch(/ [1-9]\d* pass\n 0 fail\n.*across 2 files/s);
    expect(await run("npx", "--no", "--", "terrabun", "docs", "--check")).toBe("The pages in docs are up to date.\n");
    const tried = await run("npx", "--no", "--", "terrabun", "dev", "--", "-chdir=try", "plan", "-no-color");
    expect(tried).toContain('name = "my-first-widget"');
    await run("npx", "--no", "--", "terrabun", "release", "--version", "v0.1.0", "--target", hostTarget());
    expect(readdirSync(join(folder, "dist"))).toEqual(
      expect.arrayContaining([
        `terraform-provider-widgets_0.1.0_${hostTarget()}.zip`,
        "terraform-provider-widgets_0.1.0_SHA256SUMS.sig",
      ]),
    );
  },
  INSTALL_TIMEOUT,
);

test("from a checkout, into a fresh clone, it takes a whole address and carries the package's declarations", async () => {
  const home = project({ "terraform-provider-my-cloud/.git/HEAD": "" });
  expect((await terrabun(home, "new", "tf.acme.example/Acme/terraform-provider-my-cloud")).code).toBe(0);
  const folder = join(home, "terraform-provider-my-cloud");
  const read = (path) => readFileSync(join(folder, path), "utf8");

  expect(read("src/provider.ts")).toContain('address: "tf.acme.example/acme/my-cloud"');
  expect(read("src/provider.ts")).toContain('env("MY_CLOUD_DIRECTORY")');
  expect(read("try/main.tf")).toContain('source = "tf.acme.example/acme/my-cloud"');
  expect(read("examples/resources/my-cloud_widget/resource.tf")).toContain('resource "my-cloud_widget"');
  expect(read(".gitignore")).toContain("node_modules/");
  for (const name of ["test", "release"]) {
    expect(Bun.YAML.parse(read(`.github/workflows/${name}.yml`)).jobs[name].steps).toContainEqual({ run: "npm ci" });
  }
  const tarball = JSON.parse(read("package.json")).dependencies.terrabun.replace("file:", "");
  const files = await new Bun.Archive(readFileSync(join(folder, tarball))).files();
  expect([...files.keys()]).toEqual(expect.arrayContaining(["package/types/src/index.d.ts", "package/src/index.ts"]));
});

test("nothing is overwritten", async () => {
  const home = project({ "terraform-provider-a/notes.txt": "mine", "terraform-provider-b": "a file" });
  for (const name of ["a", "b"]) {
    const { code, stderr } = await terrabun(home, "new", name);
    expect(code).toBe(1);
    expect(stderr).toStartWith(`terrabun: terraform-provider-${name} exists already`);
  }
  expect(readdirSync(join(home, "terraform-provider-a"))).toEqual(["notes.txt"]);
});

test.each([
  ["my_cloud", "cannot be a provider's name"],
  ["7up", "cannot be a provider's name"],
  ["../a", 'write it as "registry.terraform.io/<namespace>/<name>"'],
  ["terraform-a", 'Terraform forbids that prefix. Use "a".'],
])("the name %s is refused before anything is written", async (name, message) => {
  const home = project();
  const { code, stderr } = await terrabun(home, "new", name);
  expect(code).toBe(1);
  expect(stderr).toContain(message);
  expect(readdirSync(home)).toEqual([]);
});
