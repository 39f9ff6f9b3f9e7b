import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { needs } from "../support/cli.ts";
import { openFiles } from "./files.ts";

const file = (name, body, path = name) => `resource "files_file" "${name}" {\n path = "${path}"\n ${body}\n}\n`;
const summaries = ({ errors }) => Object.fromEntries(errors.map(({ address, summary }) => [address, summary]));

test("bytes that a Terraform string cannot hold are read exactly, and count as drift", async () => {
  await using workspace = await openFiles(
    file("decomposed", 'content = "caf\\u00e9"') +
      file("invalid", 'content = "\\ufffd"') +
      file("empty", 'content = ""') +
      file("marked", 'content = "\\ufeffa\\r\\n"') +
      file("binary", 'content_base64 = "yv66vg=="') +
      file("encoded", 'content_base64 = base64encode("text")'),
  );
  const bytes = (name) => readFileSync(workspace.at(name)).toString("hex");
  await workspace.apply();
  expect(["binary", "marked", "empty"].map(bytes)).toEqual(["cafebabe", "efbbbf610d0a", ""]);

  // The first two would equal the configuration if they were read as text.
  await workspace.write({ decomposed: "cafe\u0301", invalid: Uint8Array.of(0xff), empty: Uint8Array.of(0xff) });
  await workspace.write({
    "data.tf": `
      data "files_file" "each" {
        for_each = toset(["decomposed", "encoded"])
        path     = each.key
      }`,
  });
  const { actions } = await workspace.apply();
  expect(Object.keys(actions).sort()).toEqual(["files_file.decomposed", "files_file.empty", "files_file.invalid"]);
  expect(["decomposed", "invalid", "empty"].map(bytes)).toEqual(["636166c3a9", "efbfbd", ""]);
  const state = await workspace.state();
  expect(state.get('data.files_file.each["decomposed"]')).toMatchObject({ content: null, content_base64: "Y2FmZcyB" });
  expect(state.get('data.files_file.each["encoded"]')).toMatchObject({ content: "text", size: 4 });
  expect((await workspace.plan()).empty).toBe(true);
});

test("whatever takes a managed path's place is not overwritten, followed or removed", async () => {
  const config = (content) =>
    `${["a", "b"].map((name) => file(name, content)).join("")}${file("c", content, "parent/c")}
    resource "files_directory" "d" { path = "d" }`;
  await using workspace = await openFiles(config('content = "managed"'));
  const { at } = workspace;
  await workspace.apply();
  const managed = await workspace.read("terraform.tfstate");
  for (const name of ["a", "b", "parent", "d"]) rmSync(at(name), { recursive: true });
  mkdirSync(at("a"));
  symlinkSync("theirs", at("b"));
  await workspace.write({ theirs: "theirs", parent: "theirs", d: "theirs" });

  await workspace.write(config('content = "new"'));
  expect(summaries(await workspace.apply({ args: ["-refresh=false"], allowErrors: true }))).toEqual({
    "files_file.a": "The path is not a file",
    "files_file.b": "The path is not a file",
    "files_file.c": "The path is not a file",
  });
  const recreated = await workspace.apply({ allowErrors: true });
  expect(Object.values(recreated.actions)).toEqual(Array(4).fill("create"));
  expect(Object.values(summaries(recreated))).toEqual(Array(4).fill("The path exists already"));

  await workspace.write({ "terraform.tfstate": managed });
  expect(Object.values((await workspace.destroy({ args: ["-refresh=false"] })).actions)).toHaveLength(4);
  expect(statSync(at("a")).isDirectory()).toBe(true);
  for (const name of ["b", "parent", "d"]) expect(await workspace.read(name)).toBe("theirs");
});

test("a change of mode keeps the file, and a directory that is not empty stays in state", async () => {
  const directory = 'resource "files_directory" "d" { path = "d" }\n';
  await using workspace = await openFiles(directory + file("f", 'content = "x"'));
  await workspace.apply();
  const { ino } = statSync(workspace.at("f"));
  writeFileSync(workspace.at("d/theirs"), "");

  await workspace.write(file("f", 'content = "x"\n mode = "0600"'));
  const { errors } = await workspace.apply({ allowErrors: true });
  expect(errors).toMatchObject([{ summary: "The directory is not empty" }]);
  expect(existsSync(workspace.at("d/theirs"))).toBe(true);
  expect((await workspace.state()).resources).toContainKey("files_directory.d");
  expect(statSync(workspace.at("f"))).toMatchObject({ ino, mode: 0o100600 });
});

needs("functions").test("bad input is refused, with Terraform pointing at it", async () => {
  await using workspace = await openFiles(`
    ${file("base64", 'content_base64 = "not base64"')}
    ${file("unreadable", 'content = ""\n mode = "0200"')}
    ${file("neither", "")}
    output "escape" { value = provider::files::join_path("site", "a", "/../../etc") }
    output "mode" { value = provider::files::octal_mode("rwz") }`);
  const { errors } = await workspace.validate({ allowErrors: true });
  const pointing = (source, detail) =>
    expect.objectContaining({ highlight: expect.stringContaining(source), detail: expect.stringContaining(detail) });
  expect(errors).toHaveLength(5);
  expect(errors).toContainEqual(pointing("not base64", "padded base64"));
  expect(errors).toContainEqual(pointing("0200", "let the owner read"));
  expect(errors).toContainEqual(pointing("", "content_base64"));
  expect(errors).toContainEqual(pointing("/../../etc", "outside the base"));
  expect(errors).toContainEqual(pointing("rwz", "nine characters"));
});
