import type { Versions } from "../terraform/find.ts";
import type { Action } from "../terraform/outcome.ts";
import type { Plan } from "../terraform/plan.ts";
import type { ProviderSource } from "../terraform/providers.ts";
import type { Attributes, State } from "../terraform/state.ts";
import type { Workspace, WorkspaceOptions } from "../terraform/workspace.ts";

/** Part of a diagnostic's summary or detail. */
export type Pattern = string | RegExp;

/** What a test's callbacks receive. */
export interface StepContext {
  readonly state: State;
  readonly outputs: Attributes;
  readonly workspace: Workspace;
}

interface BaseStep {
  /** Shown when the step fails. */
  readonly name?: string;
  /** HCL, or files by name. A step without it keeps the previous one. */
  readonly config?: string | Readonly<Record<string, string>>;
  /** Values of input variables. A step without them keeps the previous ones. */
  readonly variables?: Attributes;
  /** Stands in for the test's provider of that name during this step: an older version, say. */
  readonly provider?: ProviderSource;
  /** The step is left out under other versions. */
  readonly requires?: Versions;
  /** Runs first. Change something behind Terraform's back here. */
  before?(context: StepContext): unknown;
  /** The step must fail, with an error that matches each of these. */
  readonly expectError?: Pattern | readonly Pattern[];
  /** Each must match a warning, and each warning one of these. `[]` means that there are none. */
  readonly expectWarnings?: readonly Pattern[];
  /**
   * Values by address; `null` for a resource that must be absent. Objects may have more members than are named here.
   * A `RegExp` matches a string, and a `Set` matches elements in any order.
   */
  readonly expectState?: Readonly<Record<string, Attributes | null>>;
  /** Runs last. Throw to fail the step. */
  check?(context: StepContext): unknown;
}

export interface ApplyStep extends BaseStep {
  readonly import?: never;
  /** Plan, but apply nothing. Unless something else is expected of the plan, it must be empty. */
  readonly planOnly?: boolean;
  /** More arguments for the plan, such as `-replace=acme_server.web`, `-refresh-only` or `-destroy`. */
  readonly args?: readonly string[];
  /** Everything that the plan does, by address. `{}` means nothing. */
  readonly expectActions?: Readonly<Record<string, Action>>;
  /** Looks at the plan before it is applied. */
  checkPlan?(plan: Plan): unknown;
  /** Matched as `expectState` is. */
  readonly expectOutputs?: Attributes;
  /** The plan after the apply must have changes, where otherwise it must have none. */
  readonly expectNonEmptyPlan?: boolean;
}

export interface ImportStep extends BaseStep {
  /** Imports this address into a copy of the state, which must then hold what the real state does. */
  readonly import: string;
  /** By default the attribute that the resource's `import` option names, or else `id`. */
  readonly id?: string | ((values: Attributes) => string);
  /** Attributes that an import cannot recover: `"password"`, `"disks.serial"`. */
  readonly ignore?: readonly string[];
}

/**
 * One step of an acceptance test: an apply, a plan or an import.
 *
 * @example
 * const steps: Step[] = [
 *   { config: server("small"), expectState: { "acme_server.web": { size: "small" } } },
 *   { config: server("large"), expectActions: { "acme_server.web": "update" } },
 *   { import: "acme_server.web" },
 *   { config: server("huge"), expectError: "Must be one of" },
 * ];
 */
export type Step = ApplyStep | ImportStep;

/**
 * An acceptance test.
 *
 * @example
 * const base = { provider: acme, sharedConfig: `provider "acme" { token = "test" }` } satisfies Partial<Acceptance>;
 */
export interface Acceptance extends Omit<WorkspaceOptions, "config"> {
  /** HCL that every step has besides its own, such as the provider block. */
  readonly sharedConfig?: string;
  /** Runs before anything else. Throw if the test cannot run, as when credentials are missing. */
  preCheck?(): unknown;
  readonly steps: readonly Step[];
  /** Runs after the final destroy, with the state from just before it. Throw if an object is still there. */
  checkDestroy?(context: StepContext): unknown;
}
