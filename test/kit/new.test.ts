import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TARGETS } from "../../release/targets.ts";
import { folders, ROOT, terrabun } from "./cli.ts";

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
  expect(read(".gitignore")).toContain("site/");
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
  ["my_org/x", 'refuses the namespace "my_org". Use letters, digits and single dashes, as in "my-org".'],
  ["tf.acme.example/my--org/x", 'Terraform refuses the namespace "my--org"'],
  ["../a", 'write it as "registry.terraform.io/<namespace>/<name>"'],
  ["terraform-a", 'Terraform forbids that prefix. Use "a".'],
])("the name %s is refused before anything is written", async (name, message) => {
  const home = project();
  const { code, stderr } = await terrabun(home, "new", name);
  expect(code).toBe(1);
  expect(stderr).toContain(message);
  expect(readdirSync(home)).toEqual([]);
});

test("only the last job of the release workflow has secrets, and it runs nothing that is not pinned", () => {
  const workflow = (name) => Bun.YAML.parse(readFileSync(join(ROOT, `template/.github/workflows/${name}.yml`), "utf8"));
  const { jobs } = workflow("release");
  expect(Object.keys(jobs).filter((name) => JSON.stringify(jobs[name]).includes("secrets"))).toEqual(["release"]);
  expect(TARGETS).toEqual(expect.arrayContaining(jobs.build.strategy.matrix.include.map(({ target }) => target)));

  const steps = [jobs.build, jobs.release, workflow("test").jobs.test].flatMap((job) => job.steps);
  expect(steps.filter(({ uses }) => uses && !/@[\da-f]{40}$/.test(uses))).toEqual([]);
  for (const step of jobs.release.steps) {
    if (step.run) expect(step.run).toMatch(/^(?:npm ci --ignore-scripts$|npx --no -- terrabun )/);
    if (step.uses?.includes("setup-node")) expect(step.with["node-version"]).toMatch(/^\d+\.\d+\.\d+$/);
  }
});

test("the package names each peer of its dependencies, which Yarn 1 and --legacy-peer-deps do not install", () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const peers = Object.entries(packages)
    .filter(([path, { dev }]) => path && !dev)
    .flatMap(([, { peerDependencies = {}, peerDependenciesMeta }]) =>
      Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta?.[name]?.optional),
    );
  expect(peers).toContain("@peculiar/asn1-schema");
  expect(peers.filter((name) => !(name in packages[""].dependencies))).toEqual([]);
});
