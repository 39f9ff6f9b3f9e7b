import { section } from "../failure.ts";
import { describeErrors, readOutcome } from "../terraform/outcome.ts";
import { type Plan, readChanges } from "../terraform/plan.ts";
import type { Workspace } from "../terraform/workspace.ts";
import { forApply, forNextPlan } from "./arguments.ts";
import { changed } from "./differences.ts";
import { expectDiagnostics, failed } from "./expectations.ts";
import type { ApplyStep } from "./options.ts";

/** A saved plan, with what Terraform shows of it to people, which hides what is sensitive. */
interface ShownPlan extends Plan {
  readonly shown: string;
}

/** Plans, and has Terraform render the plan both ways. A user would be asked to approve one that it cannot show. */
async function plan(workspace: Workspace, args: readonly string[]): Promise<ShownPlan> {
  const outcome = readOutcome(await workspace.run("plan", "-json", "-detailed-exitcode", "-out=tfplan", ...args));
  if (failed(outcome)) return { ...outcome, empty: false, changes: {}, shown: "" };
  const render = async (how: string, ...flags: string[]): Promise<string> => {
    const result = await workspace.run("show", ...flags, "tfplan");
    if (result.code === 0 && result.stdout.trim() !== "") return result.stdout;
    throw new Error(section(`Terraform cannot show the plan ${how}:`, describeErrors(readOutcome(result))));
  };
  const [json, text] = await Promise.all([render("as JSON", "-json"), render("to people")]);
  const start = text.search(/^ {2}# |^Changes to Outputs:|^No changes/m);
  const shown = text
    .slice(Math.max(start, 0))
    .replace(/^Plan: .*\n?/m, "")
    .replace(/^ {2}/gm, "");
  return { ...outcome, empty: outcome.code === 0, changes: readChanges(json, outcome), shown };
}

function expectPlan(step: ApplyStep, planned: ShownPlan): void {
  const { expectActions, planOnly, checkPlan, expectError, expectNonEmptyPlan } = step;
  if (expectActions) {
    const wanted = Object.entries(expectActions).filter(([, action]) => action !== "no-op");
    const diff = [...changed(Object.fromEntries(wanted), planned.actions)].map(
      ({ path, expected = "no-op", found = "no-op" }) => `${path[0]}: expected ${expected}, planned ${found}`,
    );
    if (diff.length > 0) {
      throw new Error(section("The plan is not as expected:", `${diff.join("\n")}\n\n${planned.shown}`));
    }
  }
  if (planOnly && (expectNonEmptyPlan || !(expectActions || checkPlan || expectError))) {
    expectEmptiness(step, planned, "The plan");
  }
}

function expectEmptiness(step: ApplyStep, planned: ShownPlan, name: string): void {
  if (failed(planned)) throw new Error(section(`${name} failed:`, describeErrors(planned)));
  if (step.expectNonEmptyPlan && planned.empty) throw new Error(`${name} is empty, but changes were expected.`);
  if (!step.expectNonEmptyPlan && !planned.empty) throw new Error(section(`${name} is not empty:`, planned.shown));
}

/** Plans, and applies that plan. Gives whether Terraform took the configuration without an error. */
export async function applyStep(workspace: Workspace, step: ApplyStep): Promise<boolean> {
  const { args = [], planOnly, expectActions, checkPlan } = step;
  const planned = await plan(workspace, args);
  if (failed(planned) || planOnly) expectDiagnostics(step, planned);
  if (failed(planned)) {
    if (expectActions || checkPlan) throw new Error(section("There is no plan to check:", describeErrors(planned)));
    return false;
  }
  expectPlan(step, planned);
  await checkPlan?.(planned);
  if (planOnly) return true;
  const applied = await workspace.apply({
    args: [...forApply(args, workspace.terraform), "tfplan"],
    allowErrors: true,
  });
  expectDiagnostics(step, applied, planned);
  return !failed(applied);
}

/** What was applied must stay applied. */
export async function expectSettled(workspace: Workspace, step: ApplyStep): Promise<void> {
  expectEmptiness(step, await plan(workspace, forNextPlan(step.args ?? [])), "The plan after the apply");
}
