import { expect } from "bun:test";
import { statSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";
import { Workspace } from "terrabun/testing";
import { build } from "../support/build.ts";
import { MOVES_NAME_NO_ADDRESS, needs } from "../support/cli.ts";
import { FILES } from "./files.ts";

/** Stands in for hashicorp/local, which tests cannot download: the same attributes, and no work. */
function localAt(address, pathAttribute) {
  const local = defineProvider({ address });
  const file = local.resource({
    name: "file",
    schema: {
      [pathAttribute]: t.string(),
      content: t.string().optional(),
      content_base64: t.string().optional(),
      sensitive_content: t.string().optional().sensitive(),
      source: t.string().optional(),
      file_permission: t.string().default("0777"),
    },
    create() {},
    read: ({ state }) => state,
    delete() {},
  });
  return local.module([file]);
}

async function withLocalFiles(address, bodies, pathAttribute = "filename") {
  const names = Object.keys(bodies);
  const workspace = await Workspace.create({
    provider: [await build(FILES), localAt(address, pathAttribute)],
    env: { FILES_ROOT: undefined },
  });
  const blocks = (make) => names.map(make).join("\n");
  await workspace.write(
    blocks((name) => `resource "local_file" "${name}" {\n ${pathAttribute} = "${name}"\n ${bodies[name]}\n}`),
  );
  await workspace.apply();
  await workspace.write({
    ...Object.fromEntries(names.map((name) => [name, "hello"])),
    "main.tf": blocks((name) => {
      const content = bodies[name].startsWith("content") ? bodies[name] : 'content = "hello"';
      const mode = (statSync(join(workspace.dir, "main.tf")).mode & 0o777).toString(8);
      return `
        moved {
          from = local_file.${name}
          to   = files_file.${name}
        }
        resource "files_file" "${name}" {
          path = "${name}"
          mode = "${mode}"
          ${content}
        }`;
    }),
  });
  return workspace;
}

needs("moves across types").test("a local_file becomes a files_file without being written again", async () => {
  const bodies = { text: 'content = "hello"', encoded: 'content_base64 = "aGVsbG8="', copied: 'source = "elsewhere"' };
  await using workspace = await withLocalFiles("hashicorp/local", bodies);
  expect((await workspace.apply()).actions).toEqual({
    "files_file.text": "move",
    "files_file.encoded": "move",
    "files_file.copied": "move",
  });
  const sha256 = Bun.SHA256.hash("hello", "hex");
  expect((await workspace.state()).get("files_file.copied")).toMatchObject({ content: "hello", sha256 });
  expect((await workspace.plan()).empty).toBe(true);
});

needs("moves across types").test.each([
  ["a secret", "hashicorp/local", 'sensitive_content = "hello"', "filename"],
  ["a local_file with other attributes", "example/local", 'content = "hello"', "location"],
])("%s is not taken over", async (_, address, body, pathAttribute) => {
  await using workspace = await withLocalFiles(address, { this: body }, pathAttribute);
  const { errors } = await workspace.apply({ allowErrors: true });
  expect(errors).toMatchObject([{ summary: "local_file cannot be moved to files_file" }]);
  expect((await workspace.state()).resources).toContainKey("local_file.this");
});

needs("moves across types").test(
  "another publisher's local_file is refused, where the CLI names the publisher",
  async () => {
    await using workspace = await withLocalFiles("example/local", { this: 'content = "hello"' });
    await workspace.apply({ allowErrors: true });
    const { resources } = await workspace.state();
    expect(Object.keys(resources)).toEqual([MOVES_NAME_NO_ADDRESS ? "files_file.this" : "local_file.this"]);
  },
);
