/**
 * Decides whether a run of the tests proved what it was meant to.
 *
 * One skip is excused: that of a test which needs a feature that the CLI lacks. A skip that depends on the machine is
 * not, be it for a missing server, compiler or user namespaces, since it would hide a test from every run there.
 */
import { type Cli, type Feature, featuresLacking, nameOf } from "../../test/support/features.ts";
import type { Result } from "./report.ts";

/** The test that says in its name which CLI it ran. */
const WITNESS = "test/support/cli.test.ts";

/** The template's tests become a user's own. They cannot call `needs()`, so what they need is written here. */
const TEMPLATE_NEEDS: readonly { file: string; name: string; feature: Feature }[] = [
  { file: "template/test/acceptance.test.ts", name: "slug is called from a configuration", feature: "functions" },
];

/** The features for which a test says that it was skipped. `needs()` writes `[OpenTofu 1.11.5 lacks a and b]`. */
function featuresWanted({ file, name }: Result, cli: Cli): string[] {
  const inTemplate = TEMPLATE_NEEDS.find((test) => test.file === file && test.name === name);
  if (inTemplate) return [inTemplate.feature];

  const label = /\[(\S+ \S+) lacks ([^\]]+)\]/.exec(name);
  if (label?.[1] !== nameOf(cli)) return [];
  return label[2]?.split(" and ") ?? [];
}

function isExcused(result: Result, cli: Cli): boolean {
  const wanted = featuresWanted(result, cli);
  const lacking: string[] = featuresLacking(cli);
  return wanted.length > 0 && wanted.every((feature) => lacking.includes(feature));
}

function problemOf(result: Result, cli: Cli): string | undefined {
  const test = `${result.file}: "${result.name}"`;
  switch (result.outcome) {
    case "passed":
      return undefined;
    case "failed":
      return `${test} failed.`;
    case "todo":
      return `${test} is marked as to do.`;
    case "skipped":
      return isExcused(result, cli)
        ? undefined
        : `${test} was skipped, and not for a feature that ${nameOf(cli)} lacks.`;
  }
}

/** What is wrong with a run that was meant to take `files` through `cli`. */
export function problemsOf(results: readonly Result[], cli: Cli, files: readonly string[]): string[] {
  const problems = results.flatMap((result) => problemOf(result, cli) ?? []);

  const reported = new Set(results.map(({ file }) => file));
  for (const file of files) {
    if (!reported.has(file)) problems.push(`${file} ran no test.`);
  }

  const proof = `workspaces run ${nameOf(cli)}`;
  const isProved = results.some(
    ({ file, name, outcome }) => file === WITNESS && name === proof && outcome === "passed",
  );
  if (!isProved) problems.push(`Nothing shows that the tests ran ${nameOf(cli)}: ${WITNESS} did not pass "${proof}".`);
  return problems;
}
