import { section } from "../failure.ts";
import { type Diagnostic, formatDiagnostic } from "../terraform/diagnostics.ts";
import { CRASHED, describeErrors, type Outcome } from "../terraform/outcome.ts";
import { matches } from "../terraform/process.ts";
import type { Attributes, State } from "../terraform/state.ts";
import { formatDifferences, unmet } from "./differences.ts";
import type { Pattern, Step } from "./options.ts";

const says = ({ summary, detail }: Diagnostic, pattern: Pattern): boolean => matches(`${summary}\n${detail}`, pattern);
const quote = (pattern: Pattern): string => (typeof pattern === "string" ? JSON.stringify(pattern) : String(pattern));
const list = (diagnostics: readonly Diagnostic[]): string => diagnostics.map(formatDiagnostic).join("\n\n");

/** Judges the commands of one step, of which only the last can have failed. */
export function expectDiagnostics({ expectError, expectWarnings }: Step, last: Outcome, ...earlier: Outcome[]): void {
  const patterns = [expectError ?? []].flat();
  const missing = patterns.filter((pattern) => !last.errors.some((error) => says(error, pattern)));
  if (missing.length > 0) {
    const heading = `Expected an error that matches ${missing.map(quote).join(" and ")}`;
    throw new Error(
      failed(last) ? section(`${heading}, but got:`, describeErrors(last)) : `${heading}, but there was none.`,
    );
  }
  const crashed = last.errors.some(({ summary }) => summary === CRASHED);
  if (crashed || (failed(last) && patterns.length === 0))
    throw new Error(section("Terraform failed:", describeErrors(last)));
  if (!expectWarnings) return;

  const all = [...earlier, last].flatMap(({ warnings }) => warnings);
  const warnings = [...new Map(all.map((warning) => [formatDiagnostic(warning), warning])).values()];
  const absent = expectWarnings.filter((pattern) => !warnings.some((warning) => says(warning, pattern)));
  if (absent.length > 0) {
    const heading = `Expected a warning that matches ${absent.map(quote).join(" and ")}`;
    throw new Error(
      all.length > 0 ? section(`${heading}, but got:`, list(warnings)) : `${heading}, but there was none.`,
    );
  }
  const extra = warnings.filter((warning) => !expectWarnings.some((pattern) => says(warning, pattern)));
  if (extra.length > 0) throw new Error(section("Unexpected warnings:", list(extra)));
}

/** A plan's exit status 2 only means that it has changes. */
export const failed = ({ code, errors }: Outcome): boolean => errors.length > 0 || (code !== 0 && code !== 2);

export function expectState(expected: Step["expectState"] = {}, state: State): void {
  const problems = Object.entries(expected).flatMap(([address, values]) => {
    if (values === null) return state.resources[address] ? `${address} is still in the state.` : [];
    const differences = [...unmet(values, state.get(address))];
    const diff = formatDifferences(differences, state.resources[address]?.sensitivePaths ?? []);
    return diff ? section(`${address} is not as expected (- expected, + found):`, diff) : [];
  });
  if (problems.length > 0) throw new Error(problems.join("\n\n"));
}

export function expectOutputs(expected: Attributes = {}, { outputs, sensitiveOutputs }: State): void {
  const diff = formatDifferences(
    [...unmet(expected, outputs)],
    sensitiveOutputs.map((name) => [name]),
  );
  if (diff) throw new Error(section("The outputs are not as expected (- expected, + found):", diff));
}
