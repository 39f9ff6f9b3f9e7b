/** Finds the test files, and which of them can run Terraform or OpenTofu. Paths are from the repository's root. */
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

/** `Workspace`, acceptance tests and `needs()` all get their CLI from here. */
const FINDS_CLI = "src/testing/terraform/find.ts";

/** A test that starts the `terrabun` command names this file. `terrabun dev` runs a CLI, with no import to show it. */
const COMMAND = "src/cli/bin.js";

/** These reach a CLI, but take long and are about something else. They run once, with the whole suite. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  "test/host/load.test.ts": "It is about the provider's transport under load.",
  "test/kit/install.test.ts": "It is about installing the package.",
  "test/release/machine-code.test.ts": "It is about Bun's compiler.",
  "test/release/parts.test.ts": "It is about the C library. It also needs a static CLI, which conda-forge's are not.",
};

const isOurs = (path: string): boolean => !path.startsWith("..") && !path.split("/").includes("node_modules");

export function testFiles(root: string): string[] {
  const found = new Bun.Glob("**/*.test.ts").scanSync({ cwd: root });
  return [...found].filter(isOurs).sort();
}

const transpiler = new Bun.Transpiler({ loader: "ts" });

/** The repository's own modules that a file imports. Packages and Bun's modules lead back to none of them. */
function importsOf(root: string, file: string, text: string): string[] {
  return transpiler
    .scanImports(text)
    .filter(({ path }) => /^(\.|terrabun(\/|$))/.test(path))
    .map(({ path }) => relative(root, Bun.resolveSync(path, join(root, dirname(file)))))
    .filter((path) => isOurs(path) && path.endsWith(".ts"));
}

/** Whether a file can reach a CLI, by itself or through any chain of imports. */
export function usesCli(root: string, testFile: string): boolean {
  // The loop also visits what it adds to the set.
  const reached = new Set([testFile]);
  for (const file of reached) {
    if (file === FINDS_CLI) return true;
    const text = readFileSync(join(root, file), "utf8");
    if (text.includes(COMMAND)) return true;
    for (const imported of importsOf(root, file, text)) reached.add(imported);
  }
  return false;
}

/** The files that are worth running again under another CLI. */
export const cliTestFiles = (root: string): string[] =>
  testFiles(root).filter((file) => !Object.hasOwn(LEFT_OUT, file) && usesCli(root, file));
