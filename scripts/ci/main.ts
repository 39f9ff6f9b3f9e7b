/** Runs `npm test`, and fails unless the tests really ran, under the CLI that was meant. */
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { parseArgs } from "node:util";
import { findTerraform, type Terraform } from "../../src/testing/terraform/find.ts";
import { nameOf } from "../../test/support/features.ts";
import { readReport, reportTo } from "./report.ts";
import { cliTestFiles, testFiles } from "./test-files.ts";
import { problemsOf } from "./verdict.ts";

const ROOT = join(import.meta.dir, "../..");

const { values: flags } = parseArgs({
  options: {
    // Runs only the files that use a CLI.
    "cli-tests": { type: "boolean" },
    // The product and version that must be found, such as `opentofu=1.11.5`.
    expect: { type: "string" },
  },
});

/** Some tests give a child nothing but the PATH. It must find the same CLI there, and not the machine's own. */
function environmentFor(cli: Terraform, scratch: string): NodeJS.ProcessEnv {
  symlinkSync(cli.path, join(scratch, "terraform"));
  const PATH = [scratch, process.env.PATH].join(delimiter);
  // With CI set, Bun refuses `test.only`, which would drop tests from the report.
  return { ...process.env, CI: "true", PATH, TF_ACC_TERRAFORM_PATH: cli.path };
}

function run(cli: Terraform, scratch: string): string[] {
  const found = `${cli.product}=${cli.version}`;
  if (flags.expect !== undefined && flags.expect !== found) return [`${cli.path} is ${found}, not ${flags.expect}.`];

  const files = flags["cli-tests"] ? cliTestFiles(ROOT) : testFiles(ROOT);
  // Bun takes an argument for a path only if it starts with "./". Given none, it finds the files itself.
  const paths = flags["cli-tests"] ? files.map((file) => `./${file}`) : [];
  const report = join(scratch, "report.xml");
  const { success } = Bun.spawnSync(["npm", "test", "--", ...reportTo(report), ...paths], {
    cwd: ROOT,
    env: environmentFor(cli, scratch),
    stdio: ["ignore", "inherit", "inherit"],
  });
  if (!existsSync(report)) return ["`npm test` ended without a report."];

  const problems = problemsOf(readReport(readFileSync(report, "utf8")), cli, files);
  return success ? problems : [...problems, "`npm test` failed."];
}

const cli = findTerraform();
const scratch = mkdtempSync(join(tmpdir(), "terrabun-ci-"));
try {
  const problems = run(cli, scratch);
  for (const problem of problems) console.error(problem);
  console.error(`Under ${nameOf(cli)}: ${problems.length > 0 ? "FAILED" : "passed, with no unexpected skip"}.`);
  process.exitCode = problems.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
