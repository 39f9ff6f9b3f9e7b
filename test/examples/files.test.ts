import { expect } from "bun:test";
import { chmodSync, existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { needs } from "../support/cli.ts";
import { openFiles } from "./files.ts";

const [FILE, DIRECTORY] = ["files_file.this", "files_directory.this"];
const both = (action) => ({ [FILE]: action, [DIRECTORY]: action });

const config = ({ folder = "site", content = "one", fileMode = "0444", folderMode = "0777" }) => `
  resource "files_directory" "this" {
    path = "${folder}"
    mode = "${folderMode}"
  }
  resource "files_file" "this" {
    path    = provider::files::join_path(files_directory.this.path, "page.txt")
    content = "${content}"
    mode    = "${fileMode}"
  }`;

needs("functions").test.each([
  [5, 5],
  [6, undefined],
])("on protocol %d, files creates, updates, replaces, mends drift, imports and destroys", async (protocol, pinned) => {
  await using workspace = await openFiles(config({}), pinned);
  const { at } = workspace;
  const modeOf = (path) => statSync(at(path)).mode & 0o777;
  const converge = async (actions) => {
    expect((await workspace.apply()).actions).toEqual(actions);
    expect((await workspace.plan()).empty).toBe(true);
    return workspace.state();
  };

  Object.assign(workspace.env, { TF_LOG: "debug", TF_LOG_PATH: "debug.log" });
  const created = await converge(both("create"));
  workspace.env.TF_LOG = workspace.env.TF_LOG_PATH = undefined;
  expect(await workspace.read("debug.log")).toContain(`using plugin: version=${protocol}`);
  expect(created.get(FILE)).toMatchObject({ size: 3, sha256: Bun.SHA256.hash("one", "hex") });
  expect([await workspace.read("site/page.txt"), modeOf("site/page.txt"), modeOf("site")]).toEqual([
    "one",
    0o444,
    0o777,
  ]);

  const changed = { content: "two", fileMode: "0600", folderMode: "0700" };
  await workspace.write(config(changed));
  await converge(both("update"));
  expect([await workspace.read("site/page.txt"), modeOf("site/page.txt"), modeOf("site")]).toEqual([
    "two",
    0o600,
    0o700,
  ]);
  expect(readdirSync(at("site"))).toEqual(["page.txt"]);

  await workspace.write(config({ ...changed, folder: "./site/", fileMode: "600" }));
  expect((await workspace.plan()).empty).toBe(true);

  await workspace.write(config({ ...changed, folder: "www" }));
  await converge(both("replace"));
  expect(existsSync(at("site"))).toBe(false);

  writeFileSync(at("www/page.txt"), "changed by hand");
  chmodSync(at("www"), 0o755);
  const mended = await converge(both("update"));
  expect([await workspace.read("www/page.txt"), modeOf("www")]).toEqual(["two", 0o700]);

  const imports = [FILE, DIRECTORY].map((to) => `import {\n to = ${to}\n id = "${mended.get(to).path}"\n}`);
  await workspace.write({ "terraform.tfstate": null, "imports.tf": imports.join("\n") });
  expect((await converge(both("import"))).resources).toEqual(mended.resources);

  await workspace.destroy();
  expect(existsSync(at("www"))).toBe(false);
});
