import { afterAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folders } from "../../test/release/fixtures.ts";
import { write } from "../../test/release/project.ts";
import { readReport, reportTo } from "./report.ts";
import { problemsOf } from "./verdict.ts";

const folder = folders(afterAll);
const TOFU = { product: "opentofu", version: "1.11.5" };
const WITNESS = { "test/support/cli.test.ts": 'test("workspaces run OpenTofu 1.11.5", pass);' };

/** The problems of a real `bun test` over these files, so that a change in Bun's report shows here. */
function problemsIn(bodies, cli = TOFU) {
  const header = 'import { describe, test } from "bun:test";\nconst pass = () => {};\n';
  const files = Object.entries(bodies).map(([file, body]) => [file, header + body]);
  const cwd = write(folder(), Object.fromEntries(files));
  const report = join(cwd, "report.xml");
  Bun.spawnSync([process.execPath, "test", ...reportTo(report)], { cwd });
  return problemsOf(readReport(readFileSync(report, "utf8")), cli, Object.keys(bodies));
}

test.each([
  'test("a <b> & c", pass)',
  'test.skip("a [OpenTofu 1.11.5 lacks actions]", pass)',
  'test.skip("a [OpenTofu 1.11.5 lacks identity and queries]", pass)',
  'describe.skip("a [OpenTofu 1.11.5 lacks actions]", () => test("b", pass))',
])("%s is accepted", (body) => {
  expect(problemsIn({ ...WITNESS, "a.test.ts": body })).toEqual([]);
});

test.each([
  ['test.skip("a", pass)', "was skipped"],
  ['test.if(false)("a", pass)', "was skipped"],
  ['test.skipIf(true)("a [needs user namespaces]", pass)', "was skipped"],
  ['describe.if(false)("a", () => describe("b", () => test("c", pass)))', '"a > b > c" was skipped'],
  ['test.skip("a [OpenTofu 1.11.5 lacks functions]", pass)', "was skipped"],
  ['test.skip("a [OpenTofu 1.11.5 lacks actions and functions]", pass)', "was skipped"],
  ['test.skip("a [OpenTofu 1.11.5 lacks a server]", pass)', "was skipped"],
  ['test.skip("a [Terraform 1.11.4 lacks actions]", pass)', "was skipped"],
  ['test.todo("a [OpenTofu 1.11.5 lacks actions]")', "is marked as to do"],
  ['describe.todo("a", () => test("b", pass))', "is marked as to do"],
  ['test("a", () => { throw new Error("no"); })', "failed"],
  ['throw new Error("no")', "failed"],
  ['if (false) test("a", pass)', "a.test.ts ran no test"],
])("%s is refused", (body, problem) => {
  expect(problemsIn({ ...WITNESS, "a.test.ts": body })).toEqual([expect.stringContaining(problem)]);
});

test("a run under another CLI is refused", () => {
  const problems = problemsIn(WITNESS, { product: "terraform", version: "1.15.5" });
  expect(problems).toEqual([expect.stringContaining("Nothing shows that the tests ran Terraform 1.15.5")]);
});

test("a run of no files is refused", () => {
  expect(problemsOf([], TOFU, [])).toEqual([expect.stringContaining("Nothing shows")]);
});

test("the template's acceptance test may be skipped only by a CLI that has no functions", () => {
  const under = (version) => {
    const files = {
      "test/support/cli.test.ts": `test("workspaces run Terraform ${version}", pass);`,
      "template/test/acceptance.test.ts": 'test.skip("slug is called from a configuration", pass)',
    };
    return problemsIn(files, { product: "terraform", version });
  };
  expect(under("1.5.7")).toEqual([]);
  expect(under("1.8.0")).toEqual([expect.stringContaining("was skipped")]);
});
