import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { needs } from "../support/cli.ts";
import { openCafe } from "./cafe.ts";
import { openFiles } from "./files.ts";

/** An example's snippets, by a flat name that ends in `.tf` or `.sh`. */
function snippetsOf(example) {
  const cwd = join(import.meta.dir, "../../examples", example, "examples");
  const paths = [...new Bun.Glob("**/*.{tf,hcl,sh}").scanSync({ cwd })];
  return paths.map((path) => [
    `${example}-${path.replace(/[\\/]/g, "-").replace(".tfquery.hcl", ".tf")}`,
    readFileSync(join(cwd, path), "utf8"),
  ]);
}

/** These need a newer CLI than the rest, and have tests of their own. */
const TOO_NEW = /-(actions|list-resources|state-stores)-|by-identity/;

const runnable = (example) =>
  Object.fromEntries(snippetsOf(example).filter(([name]) => name.endsWith(".tf") && !TOO_NEW.test(name)));

/** Forgets each resource, and gets it back with the line in its `import.sh`. */
async function reimport(example, workspace) {
  const before = (await workspace.state()).resources;
  const lines = snippetsOf(example).filter(([name]) => name.endsWith(".sh"));
  expect(lines).toHaveLength(2);
  await workspace.write({ "terraform.tfstate": null });
  for (const [, line] of lines) {
    const [, address, id] = /^terraform import (\S+) (\S+)\n$/.exec(line);
    const { values } = before[address];
    await workspace.import(address, id.startsWith('"$') ? values.id : id);
    const [key] = ["id", "path"].filter((name) => name in values);
    expect((await workspace.state()).get(address)[key]).toBe(values[key]);
  }
}

needs("functions").test("every snippet parses and is formatted", async () => {
  await using workspace = await Workspace.create();
  await workspace.write(Object.fromEntries([...snippetsOf("cafe"), ...snippetsOf("files")]));
  expect(await workspace.run("fmt", "-check")).toEqual({ code: 0, stdout: "", stderr: "" });
});

needs("functions").test("the snippets of files apply, and give what their comments say", async () => {
  await using workspace = await openFiles("");
  await workspace.write({ ...runnable("files"), VERSION: "1.2.3\n", "docs/index.md": "" });
  await workspace.apply();
  expect(await workspace.outputs()).toEqual({
    release: "1.2.3",
    subdirectories: ["docs"],
    page: "site/blog/index.html",
    is_image: true,
    mode: "0750",
  });
  await reimport("files", workspace);
});

needs("ephemeral resources", "write-only attributes").test("the snippets of cafe apply", async () => {
  await using cafe = await openCafe();
  const { workspace } = cafe;
  workspace.env.TF_VAR_password = "long-enough";
  await workspace.write(runnable("cafe"));
  await workspace.apply();
  expect(await workspace.outputs()).toMatchObject({ prices: { latte: 450 } });
  await reimport("cafe", workspace);
});

const snippet = (example, part) => snippetsOf(example).find(([name]) => name.includes(part))[1];

needs("identity", "queries", "actions").test("the cafe's order is remade, found and imported by identity", async () => {
  await using cafe = await openCafe();
  const { workspace } = cafe;
  const order = snippet("cafe", "provider-provider") + snippet("cafe", "cafe_order-resource");
  await workspace.write({
    "main.tf": order + snippet("cafe", "-actions-"),
    "main.tfquery.hcl": snippet("cafe", "-list-"),
  });
  await workspace.apply();
  const { id } = (await workspace.state()).get("cafe_order.standup");
  expect((await workspace.apply({ args: ["-invoke=action.cafe_remake.standup"] })).stdout).toContain("action_progress");
  expect((await workspace.run("query")).stdout).toContain(id);

  const importing = snippet("cafe", "by-identity").replace(/"019b.*"/, `"${id}"`);
  await workspace.write({ "terraform.tfstate": null, "main.tf": order + importing });
  await workspace.apply();
  expect((await workspace.state()).get("cafe_order.standup").id).toBe(id);
  expect(cafe.ids("orders")).toEqual([id]);
});

needs("state stores").test("the state store of files keeps the state in its folder", async () => {
  await using workspace = await openFiles(`${snippet("files", "-state-stores-")}resource "terraform_data" "a" {}`);
  workspace.env.TF_ENABLE_PLUGGABLE_STATE_STORAGE = "1";
  await workspace.init();
  await workspace.apply();
  const [stored] = new Bun.Glob("states/**/*.tfstate").scanSync({ cwd: workspace.dir });
  expect(await workspace.read(stored)).toContain("terraform_data");
  expect((await workspace.plan()).empty).toBeTrue();
});

test("the configuration that the cafe's README applies is valid", async () => {
  await using cafe = await openCafe();
  await cafe.workspace.write(readFileSync(join(import.meta.dir, "../../examples/cafe/try/main.tf"), "utf8"));
  expect((await cafe.workspace.plan()).actions).toEqual({ "cafe_order.first": "create" });
});
