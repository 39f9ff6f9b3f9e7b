import { section } from "../failure.ts";
import { describeErrors, type Outcome, readOutcome } from "../terraform/outcome.ts";
import type { Workspace } from "../terraform/workspace.ts";
import { changed } from "./differences.ts";
import { expectDiagnostics, failed } from "./expectations.ts";
import type { ApplyStep } from "./options.ts";

/** Spares the second command that `Workspace.plan` needs for the details. */
const plan = async (workspace: Workspace, args: readonly string[]): Promise<Outcome> =>
  readOutcome(await workspace.run("plan", "-json", "-detailed-exitcode", "-out=tfplan", ...args));

/** The saved plan as Terraform shows it to people, which hides what is sensitive. */
async function shownPlan(workspace: Workspace): Promise<string> {
  const { stdout } = await workspace.run("show", "tfplan");
  const start = stdout.search(/^ {2}# |^Changes to Outputs:|^No changes/m);
  return stdout
    .slice(Math.max(start, 0))
    .replace(/^Plan: .*\n?/m, "")
    .replace(/^ {2}/gm, "");
}

async function expectPlan(workspace: Workspace, step: ApplyStep, planned: Outcome): Promise<void> {
  const { expectActions, planOnly, checkPlan, expectError, expectNonEmptyPlan } = step;
  if (expectActions) {
    const wanted = Object.entries(expectActions).filter(([, action]) => action !== "no-op");
    const diff = [...changed(Object.fromEntries(wanted), planned.actions)].map(
      ({ path, expected = "no-op", found = "no-op" }) => `${path[0]}: expected ${expected}, planned ${found}`,
    );
    if (diff.length > 0) {
      throw new Error(section("The plan is not as expected:", `${diff.join("\n")}\n\n${await shownPlan(workspace)}`));
    }
  }
  if (planOnly && (expectNonEmptyPlan || !(expectActions || checkPlan || expectError))) {
    await expectEmptiness(workspace, step, planned, "The plan");
  }
}

async function expectEmptiness(workspace: Workspace, step: ApplyStep, outcome: Outcome, name: string): Promise<void> {
  if (failed(outcome)) throw new Error(section(`${name} failed:`, describeErrors(outcome)));
  if (step.expectNonEmptyPlan && outcome.code === 0) throw new Error(`${name} is empty, but changes were expected.`);
  if (!step.expectNonEmptyPlan && outcome.code !== 0) {
    throw new Error(section(`${name} is not empty:`, await shownPlan(workspace)));
  }
}

/** Plans and applies. Gives whether Terraform took the configuration without an error. */
export async function applyStep(workspace: Workspace, step: ApplyStep): Promise<boolean> {
  const { args = [], planOnly, expectActions, checkPlan } = step;
  const earlier: Outcome[] = [];
  if (planOnly || expectActions || checkPlan) {
    const detailed = checkPlan && (await workspace.plan({ args, allowErrors: true }));
    const planned = detailed ?? (await plan(workspace, args));
    if (failed(planned) || planOnly) expectDiagnostics(step, planned);
    if (failed(planned)) {
      if (expectActions || checkPlan) throw new Error(section("There is no plan to check:", describeErrors(planned)));
      return false;
    }
    await expectPlan(workspace, step, planned);
    if (detailed) await checkPlan(detailed);
    if (planOnly) return true;
    earlier.push(planned);
  }
  const applied = await workspace.apply({ args: earlier.length > 0 ? ["tfplan"] : args, allowErrors: true });
  expectDiagnostics(step, applied, ...earlier);
  return !failed(applied);
}

/** What was applied must stay applied. */
export async function expectSettled(workspace: Workspace, step: ApplyStep): Promise<void> {
  const args = step.args?.filter((arg) => !/^--?replace=/.test(arg)) ?? [];
  await expectEmptiness(workspace, step, await plan(workspace, args), "The plan after the apply");
}
