import { type Diagnostic, formatDiagnostic, fromJson, fromText, type JsonDiagnostic } from "./diagnostics.ts";
import type { RunResult } from "./process.ts";

/**
 * What a plan does to one resource.
 *
 * @example
 * const expected: Record<string, Action> = { "acme_server.web": "replace" };
 */
export type Action = "create" | "update" | "replace" | "delete" | "read" | "import" | "move" | "forget" | "no-op";

/**
 * What a Terraform command reported.
 *
 * @example
 * const { actions, warnings }: Outcome = await workspace.apply();
 * expect(actions).toEqual({ "acme_server.web": "create" });
 */
export interface Outcome extends RunResult {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** What was planned, by address. Resources with nothing to do are left out. */
  readonly actions: Readonly<Record<string, Action>>;
  /** What changed outside Terraform, by address, as far as Terraform reports it. */
  readonly drift: Readonly<Record<string, Action>>;
}

/** A line of `-json` output, or the whole output of `validate -json`. */
interface Message {
  readonly type?: string;
  readonly diagnostic?: JsonDiagnostic;
  readonly diagnostics?: JsonDiagnostic[];
  readonly change?: { resource: { addr: string }; action: string };
}

function parseMessage(text: string): Message[] {
  try {
    return text.startsWith("{") ? [JSON.parse(text)] : [];
  } catch {
    return [];
  }
}

/**
 * A resource with nothing to do gets no message. "noop" is what is said of an action that has no word of its own: a
 * replacement that forgets the old object, under `destroy = false`.
 */
const ACTIONS: Record<string, Action> = { noop: "replace", remove: "forget" };

export const CRASHED = "Terraform crashed";

/** A failure that no diagnostic tells of. Go's own panics exit with 2, which a plan also uses for "it has changes". */
function unreportedFailure({ code, stderr }: RunResult, reported: readonly Diagnostic[]): Diagnostic[] {
  const crashed = code > 2 || (code === 2 && /^(panic|fatal error): /m.test(stderr));
  if (!crashed && (code !== 1 || reported.some(({ severity }) => severity === "error"))) return [];
  const detail = `It exited with ${code}.\n\n${stderr}`.trim();
  return [{ severity: "error", summary: crashed ? CRASHED : "Terraform failed", detail }];
}

export function readOutcome(result: RunResult): Outcome {
  const { stdout, stderr } = result;
  const messages = /^\{\r?\n/.test(stdout) ? parseMessage(stdout) : stdout.split("\n").flatMap(parseMessage);
  const reported =
    messages.length > 0
      ? messages.flatMap(({ diagnostic, diagnostics = [] }) => diagnostic ?? diagnostics).map(fromJson)
      : [...fromText(stdout), ...fromText(stderr)];
  // The workspace causes this warning itself.
  const diagnostics = reported.filter(({ summary }) => summary !== "Provider development overrides are in effect");
  const changes = (wanted: string): Record<string, Action> =>
    Object.fromEntries(
      messages.flatMap(({ type, change }) =>
        type === wanted && change ? [[change.resource.addr, ACTIONS[change.action] ?? (change.action as Action)]] : [],
      ),
    );
  return {
    ...result,
    errors: [...diagnostics.filter(({ severity }) => severity === "error"), ...unreportedFailure(result, diagnostics)],
    warnings: diagnostics.filter(({ severity }) => severity === "warning"),
    actions: changes("planned_change"),
    drift: changes("resource_drift"),
  };
}

export const describeErrors = ({ errors, stderr, code }: Outcome): string =>
  errors.map(formatDiagnostic).join("\n\n") || stderr.trim() || `It exited with ${code}.`;
