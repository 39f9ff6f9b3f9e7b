import { cp, mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { failure, messageOf, section } from "../failure.ts";
import { Workspace } from "../terraform/workspace.ts";
import { applyStep, expectSettled } from "./apply-step.ts";
import { checkTest } from "./check-test.ts";
import { expectOutputs, expectState } from "./expectations.ts";
import { importStep } from "./import-step.ts";
import type { Acceptance, Step, StepContext } from "./options.ts";
import { Redactor } from "./redact.ts";
import { type Setup, Stage, setupFor } from "./stage.ts";

interface Problem {
  readonly heading: string;
  readonly thrown: unknown;
  readonly files?: Setup["files"];
}

class Run {
  readonly #problems: Problem[] = [];
  readonly #redactor = new Redactor();
  readonly #stage: Stage;
  /** The last setup that applied. A later one may be invalid on purpose, and then cannot destroy. */
  #sound: Setup | undefined;

  constructor(
    readonly test: Acceptance,
    readonly workspace: Workspace,
  ) {
    this.#stage = new Stage(workspace);
  }

  async #context(): Promise<StepContext> {
    const state = await this.workspace.state();
    this.#redactor.learnState(state);
    return { state, outputs: state.outputs, workspace: this.workspace };
  }

  async #step(step: Step, setup: Setup): Promise<void> {
    const { workspace } = this;
    if (step.before) await step.before(await this.#context());
    await this.#stage.enter(setup);
    if (step.import !== undefined) {
      const context = await this.#context();
      const state = await importStep(workspace, step, context.state, setup.providers);
      this.#redactor.learnState(state);
      expectState(step.expectState, state);
      await step.check?.({ ...context, state });
      return;
    }
    const applied = (await applyStep(workspace, step)) && !step.planOnly;
    if (applied) this.#sound = setup;
    const context = await this.#context();
    expectState(step.expectState, context.state);
    expectOutputs(step.expectOutputs, context.state);
    await step.check?.(context);
    if (applied) await expectSettled(workspace, step);
  }

  async steps(): Promise<void> {
    const { steps } = this.test;
    let setup: Setup | undefined;
    for (const [index, step] of steps.entries()) {
      if (step.requires && !this.workspace.terraform.satisfies(step.requires)) continue;
      setup = setupFor(this.test, step, setup);
      try {
        await this.#step(step, setup);
      } catch (thrown) {
        const heading = `Step ${index + 1} of ${steps.length}${step.name ? ` (${step.name})` : ""} failed.`;
        this.#problems.push({ heading, thrown, files: setup.files });
        return;
      }
    }
  }

  async #destroyUnder(setups: Iterable<Setup | undefined>): Promise<void> {
    const errors: unknown[] = [];
    for (const setup of setups) {
      if (!setup) continue;
      try {
        await this.#stage.enter(setup);
        await this.workspace.destroy();
        return;
      } catch (error) {
        errors.push(error);
      }
    }
    throw errors[0];
  }

  async destroy(): Promise<void> {
    let context: StepContext;
    try {
      // An encrypted state can be read only under a configuration that is sound.
      context = await this.#context().catch(async (error: unknown) => {
        if (!this.#sound) throw error;
        await this.#stage.enter(this.#sound);
        return this.#context();
      });
      const managed = Object.keys(context.state.resources).some((address) => !address.startsWith("data."));
      if (managed) await this.#destroyUnder(new Set([this.#sound, this.#stage.current]));
    } catch (thrown) {
      const kept = await mkdtemp(join(tmpdir(), "terrabun-undestroyed-"));
      await cp(this.workspace.dir, kept, { recursive: true });
      this.#problems.push({ heading: `Destroy failed, so objects may remain. Their state is kept in ${kept}`, thrown });
      return;
    }
    try {
      await this.test.checkDestroy?.(context);
    } catch (thrown) {
      this.#problems.push({ heading: "The check after destroy failed.", thrown });
    }
  }

  async report(origin: Error): Promise<void> {
    if (this.#problems.length === 0) return;
    const redactor = this.#redactor;
    const all = [this.#stage.current, ...this.#problems].flatMap((part) => Object.values(part?.files ?? {}));
    await redactor.learnSchemas(this.workspace, this.test, all.join("\n"));
    for (const text of all) redactor.hcl(text);
    const parts = this.#problems.flatMap(({ heading, thrown, files = {} }) => [
      section(heading, messageOf(thrown)),
      ...Object.entries(files).map(([name, text]) => section(`${name}:`, numbered(redactor.hcl(text)))),
    ]);
    throw failure(redactor.text(`${parts.join("\n\n")}\n`), ...this.#problems.map(({ thrown }) => thrown), origin);
  }
}

function numbered(text: string): string {
  const lines = text.trimEnd().split(/\r?\n/);
  const width = String(lines.length).length;
  return lines.map((line, index) => `${String(index + 1).padStart(width)} | ${line}`.trimEnd()).join("\n");
}

/** `origin` is where the test was written, for the stack of its failure. */
export async function runFrom(origin: Error, test: Acceptance): Promise<void> {
  checkTest(test);
  await test.preCheck?.();
  await using workspace = await Workspace.create({ ...test, provider: [] });
  const run = new Run(test, workspace);
  try {
    await run.steps();
  } finally {
    await run.destroy();
  }
  await run.report(origin);
}
