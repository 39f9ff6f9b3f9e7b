export type { Diagnostic } from "./terraform/diagnostics.ts";
export { findTerraform, type Terraform } from "./terraform/find.ts";
export type { Action, Outcome } from "./terraform/outcome.ts";
export type { Change, Plan } from "./terraform/plan.ts";
export type { Running, RunResult } from "./terraform/process.ts";
export type { ProviderSource } from "./terraform/providers.ts";
export type { Attributes, State, StateResource } from "./terraform/state.ts";
export { Workspace, type WorkspaceOptions } from "./terraform/workspace.ts";
