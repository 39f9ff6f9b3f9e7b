import { describe, expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { type Change, type Diagnostic, Workspace } from "terrabun/testing";
import { Router } from "../../src/mux/router.ts";
import { protocolsOf } from "../../src/protocol/support.ts";
import { FAILING_CREATES, type Feature, has, needs } from "../support/cli.ts";

/** What happened to one resource in one step. */
export interface Outcome {
  action: string;
  change?: Change;
  errors: Diagnostic[];
  warnings: Diagnostic[];
  state?: Record<string, unknown>;
  tainted?: boolean;
  /** What `create` or `update` was given, if it was called. */
  given?: Record<string, unknown>;
}

interface Step {
  /** The resource's body. By default, that of the step before. `later(…)` is unknown until apply. */
  hcl?: string;
  /** Changes the stored object behind Terraform's back, first. */
  outside?(stored): unknown;
  /** What must be planned. The first step always creates. */
  action?: string;
  check?(outcome: Outcome): void;
}

export interface Scenario {
  /** Every resource also has a stable `id`. */
  schema: object;
  /** What the API stores, and returns, for a plan. By default, the plan. */
  api?(plan, serial: () => string): object;
  /** More options of the resource. */
  options?: object;
  steps: (string | Step)[];
  /** It is skipped under a CLI that lacks this. */
  needs?: Feature;
}

const provider = defineProvider({ address: "example.com/test/case", schema: {} });

/** A scenario with its resource, whose API holds one object. */
class Player {
  readonly outcomes: Outcome[] = [];
  readonly steps: Step[];
  readonly address: string;
  readonly resource;
  given: Outcome["given"];
  #stored: object | null = null;
  #serials = 0;

  constructor(
    readonly name: string,
    { schema, api = (plan) => plan, options, steps }: Scenario,
  ) {
    this.address = `case_${name}.it`;
    this.steps = steps.map((step) => (typeof step === "string" ? { hcl: step } : step));
    const write = (given) => {
      this.given = { plan: given.plan, state: given.state, changes: given.changes };
      this.#stored = { id: "id", ...api(given.plan, () => `s${++this.#serials}`) };
      return this.#stored;
    };
    const handlers = { create: write, read: () => this.#stored, update: write, delete() {} };
    this.resource = provider.resource({
      name,
      schema: { id: t.string().computed().stable(), ...schema },
      ...handlers,
      ...options,
    });
  }

  /** Prepares a step, and gives its configuration. After its last step, a scenario stays as it is. */
  begin(index: number): string {
    const { outside } = this.steps[index] ?? {};
    if (outside) this.#stored = outside(this.#stored);
    this.given = undefined;
    const at = this.steps.findLastIndex((step, position) => position <= index && step.hcl !== undefined);
    const sources: string[] = [];
    const body = this.steps[at].hcl.replace(/later\((.*?)\)/g, (_, value) => {
      const name = `${this.name}_${at}_${sources.length}`;
      sources.push(`resource "terraform_data" "${name}" { input = ${value} }`);
      return `terraform_data.${name}.output`;
    });
    return [...sources, `resource "case_${this.name}" "it" {\n${body}\n}`].join("\n");
  }
}

/** Takes all scenarios through their steps at once, in one configuration. Gives what the plan after each step held. */
async function play(players: Player[], protocol: 5 | 6, failing: boolean): Promise<Record<string, string>[]> {
  await using workspace = await Workspace.create({
    provider: provider.module(players.map((p) => p.resource)),
    protocol,
  });
  const afterwards = [];
  for (let index = 0; players.some(({ steps }) => index < steps.length); index++) {
    await workspace.write(players.map((player) => player.begin(index)).join("\n"));
    const plan = await workspace.plan({ allowErrors: failing });
    const applied =
      plan.errors.length > 0
        ? plan
        : await workspace.apply({ args: [...(failing ? FAILING_CREATES : []), "tfplan"], allowErrors: failing });
    const { resources } = await workspace.state();
    afterwards.push(failing ? {} : (await workspace.plan()).actions);
    for (const { address, outcomes, given } of players) {
      const own = (diagnostics) =>
        diagnostics.filter((diagnostic) => diagnostic.address === address || diagnostic.detail.includes(address));
      const { values: state, tainted } = resources[address] ?? {};
      const [action, change] = [plan.actions[address] ?? "no-op", plan.changes[address]];
      outcomes.push({
        action,
        change,
        errors: own(applied.errors),
        warnings: own(plan.warnings),
        state,
        tainted,
        given,
      });
    }
  }
  return afterwards;
}

/**
 * One test for each scenario, under real Terraform and each protocol that can express its schema. Unless `failing`,
 * every step must apply without error and leave an empty plan.
 */
export function scenarios(all: Record<string, Scenario>, { failing = false } = {}): void {
  describe.each([5, 6] as const)("protocol %d", (protocol) => {
    const lacking = ([, scenario]) => scenario.needs && !has(scenario.needs);
    for (const [title, scenario] of Object.entries(all).filter(lacking)) needs(scenario.needs).test(title);
    const cast = Object.entries(all)
      .filter((entry) => !lacking(entry))
      .map(([title, scenario], index) => [title, new Player(`r${index}`, scenario)] as const)
      .filter(([, { resource }]) => protocolsOf(new Router(provider.module([resource]))).includes(protocol));
    let played: ReturnType<typeof play> | undefined;
    for (const [title, { steps, outcomes, address }] of cast) {
      test(title, async () => {
        played ??= play(
          cast.map(([, player]) => player),
          protocol,
          failing,
        );
        const afterwards = await played;
        for (const [index, { action = index === 0 && !failing ? "create" : undefined, check }] of steps.entries()) {
          if (action) expect(outcomes[index].action, `the action of step ${index}`).toBe(action);
          expect(afterwards[index][address], `the plan after step ${index}`).toBeUndefined();
          check?.(outcomes[index]);
        }
      });
    }
  });
}

export const sameCase = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** An API that gives each element of `name` a serial if it has none, and returns them in reverse. */
export const serialsFor = (name: string) => (plan, serial: () => string) => ({
  ...plan,
  [name]: plan[name].map((item) => ({ serial: serial(), ...item })).toReversed(),
});

/** A check that the step failed with just these errors. */
export const failsWith =
  (...expected: object[]) =>
  ({ errors }: Outcome): void =>
    expect(errors.toSorted((a, b) => a.summary.localeCompare(b.summary))).toMatchObject(expected);
