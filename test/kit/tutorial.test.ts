import { expect, test } from "bun:test";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { readPage } from "../manual/pages.ts";
import { folders, ROOT, spawn, terrabun } from "./cli.ts";

const project = folders();

test("the tutorial's files make a provider that passes its own test and has a page", async () => {
  const named = readPage("docs/tutorial.md").blocks.map(({ code }) => [/^(?:\/\/|#) (\S+)\n/.exec(code)?.[1], code]);
  const folder = project(Object.fromEntries(named.filter(([name]) => name)));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/terrabun"));

  expect((await spawn(folder, [process.execPath, "test"])).stderr).toMatch(/ [1-9]\d* pass\n 0 fail\n/);
  expect((await terrabun(folder, "docs")).stderr).toBe("");
  expect(readFileSync(join(folder, "docs/resources/note.md"), "utf8")).toContain('resource "notes_note" "example"');
});
