import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { COMMANDS } from "../../src/cli/commands.ts";
import { SHARED } from "../../src/cli/settings.ts";
import { ROOT, terrabun } from "./cli.ts";

const page = readFileSync(join(ROOT, "docs/commands.md"), "utf8");

/** For each command on the page, the flags in the first column of its table. */
const documented = new Map(
  page
    .split(/^#+ /m)
    .filter((section) => section.startsWith("`terrabun "))
    .map((section) => [
      /^`terrabun ([a-z ]+)/.exec(section)[1].trim(),
      (section.match(/^\| `--.*?` \|/gm) ?? []).join("").match(/(?<=--(?:no-)?)(?!no-)[a-z-]+/g) ?? [],
    ]),
);

test("the reference has every command", () => {
  expect([...documented.keys()].filter((name) => !name.includes(" "))).toEqual(Object.keys(COMMANDS));
});

test.each([...documented.keys()])("the help of %s has examples, and the flags of the reference", async (command) => {
  const [parent, destination] = command.split(" ");
  const { code, stdout } = await terrabun(ROOT, ...command.split(" "), "--help");
  expect(code).toBe(0);
  expect(stdout).toContain(`Examples:\n  terrabun ${command}`);
  const flags = stdout.match(/(?<=^ {6}--)[a-z-]+(?! +Show version number)\b(?!-)/gm) ?? [];
  expect(flags.sort()).toEqual([...documented.get(command), ...(destination ? documented.get(parent) : [])].sort());
});

test("the reference has every shared setting", () => {
  for (const [key, commands] of Object.entries(SHARED)) {
    expect(page).toContain(`| \`${key}\` | ${commands.map((name) => `\`${name}\``).join(", ")} |`);
  }
});
