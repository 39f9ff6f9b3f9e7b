import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { folders, terrabun } from "./cli.ts";

const project = folders();

test("from a checkout, into a fresh clone, it takes a whole address and carries the package's declarations", async () => {
  const home = project({ "terraform-provider-my-cloud/.git/HEAD": "" });
  expect((await terrabun(home, "new", "tf.acme.example/Acme/terraform-provider-my-cloud")).code).toBe(0);
  const folder = join(home, "terraform-provider-my-cloud");
  const read = (path) => readFileSync(join(folder, path), "utf8");

  expect(read("src/provider.ts")).toContain('address: "tf.acme.example/acme/my-cloud"');
  expect(read("src/provider.ts")).toContain('env("MY_CLOUD_TOKEN")');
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
