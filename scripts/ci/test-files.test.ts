import { afterAll, expect, test } from "bun:test";
import { join } from "node:path";
import { folders } from "../../test/release/fixtures.ts";
import { write } from "../../test/release/project.ts";
import { cliTestFiles, LEFT_OUT, testFiles, usesCli } from "./test-files.ts";

const ROOT = join(import.meta.dir, "../..");
const folder = folders(afterAll);

test("a new file is found through any chain of helpers, or by the command that it starts", () => {
  const root = write(folder(), {
    "src/testing/terraform/find.ts": "",
    "test/first.ts": 'export * from "./second.ts";',
    "test/second.ts": 'import "./first.ts"; await import("../src/testing/terraform/find.ts");',
    "test/command.ts": 'export const BIN = "src/cli/bin.js";',
    "test/ring.ts": 'import "./plain.test.ts";',
    "test/deep/helped.test.ts": 'import "../first.ts";',
    "test/starts.test.ts": 'import "./command.ts";',
    "test/plain.test.ts": 'import "bun:test"; import "./ring.ts";',
    "node_modules/other/its.test.ts": 'import "../../test/first.ts";',
  });
  expect(cliTestFiles(root)).toEqual(["test/deep/helped.test.ts", "test/starts.test.ts"]);
});

test("in this repository, the feature tests are chosen, and a codec's are not", () => {
  const chosen = cliTestFiles(ROOT);
  expect(chosen).toContain("test/features/moves.test.ts");
  expect(chosen).toContain("template/test/acceptance.test.ts");
  expect(chosen).not.toContain("src/values/json.test.ts");
  expect(chosen).not.toContain("test/kit/install.test.ts");
});

test.each(Object.keys(LEFT_OUT))("%s, which is left out, exists and would otherwise be chosen", (file) => {
  expect(testFiles(ROOT)).toContain(file);
  expect(usesCli(ROOT, file)).toBe(true);
});
