import { maskSecrets } from "../log/secrets.ts";
import { snapshot } from "../log/snapshot.ts";
import { stackOf } from "../log/stack.ts";
import type { DiagnosticOptions } from "../provider/context.ts";
import { ProviderError } from "../provider/errors.ts";
import { type Attribute, childOf } from "../schema/attribute.ts";
import { isSecret } from "../schema/secrets.ts";
import { DefinitionError } from "../schema/spec.ts";
import { type Path, parsePath, ValueError } from "../values/path.ts";

/** One step of a path, as Terraform tells them apart. */
export type Step = { readonly attribute: string } | { readonly key: string } | { readonly index: number };

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly summary: string;
  readonly detail: string;
  readonly path: Path;
}

/** Whatever an author gave as a path, as one that is safe to encode: a reply that fails to would lose its object. */
export function toPath(path: string | Path | undefined): Path {
  if (typeof path === "string") return parsePath(path);
  return Array.isArray(path) ? Array.from(path, (step) => (typeof step === "number" ? step : text(step))) : [];
}

/** As much of a path as Terraform can follow: it stops at a set, and at the first step that the schema lacks. */
export function toSteps(root: Attribute | undefined, path: Path): Step[] {
  const steps: Step[] = [];
  let parent = root;
  for (const step of path) {
    const child = parent && childOf(parent, step);
    if (!parent || !child || parent.kind === "set" || (parent.kind === "map" && isSecret(parent))) break;
    if (parent.kind === "map") steps.push({ key: String(step).toWellFormed() });
    else if (parent.type.kind === "object") steps.push({ attribute: String(step) });
    // A negative index, as from a failed `findIndex`, would crash Terraform.
    else if (Number.isSafeInteger(Number(step)) && Number(step) >= 0) steps.push({ index: Number(step) });
    else break;
    parent = child;
  }
  return steps;
}

/**
 * `toSteps` for a diagnostic, which never ends at a key of a map attribute. Terraform would look for the key in the
 * source, and crash without saving state on one that is written as a number, as in `{ 80 = "http" }`.
 */
export function toSourceSteps(root: Attribute | undefined, path: Path): Step[] {
  const steps = toSteps(root, path);
  let [parent, length] = [root, 0];
  for (const [at, step] of steps.entries()) {
    if (!("key" in step) || parent?.form === "block") length = at + 1;
    parent = parent && childOf(parent, path[at] ?? "");
  }
  return steps.slice(0, length);
}

const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(snapshot(value)));

const isExpected = (error: Error): boolean =>
  error instanceof ProviderError || error instanceof DefinitionError || error instanceof ValueError;

const MAX_CAUSES = 5;

function causes({ cause }: Error, withStacks: boolean, left = MAX_CAUSES): string[] {
  if (cause === undefined || left === 0) return [];
  if (!(cause instanceof Error)) return [`Caused by: ${text(cause)}`];
  const detail = cause instanceof ProviderError && cause.detail ? `. ${cause.detail}` : "";
  const said = withStacks && !isExpected(cause) ? stackOf(cause) : cause.message + detail;
  return [`Caused by: ${said}`, ...causes(cause, withStacks, left - 1)];
}

/** Turns anything that was thrown into a summary and detail. Only unexpected errors show their stack. */
export function describeThrown(thrown: unknown): { summary: string } & DiagnosticOptions {
  if (typeof thrown === "string" && thrown !== "") return { summary: thrown };
  if (!(thrown instanceof Error)) {
    const message: unknown = Reflect.get(Object(thrown), "message");
    const detail = `The provider threw ${thrown === undefined ? "undefined" : JSON.stringify(snapshot(thrown))}.`;
    return { summary: typeof message === "string" && message !== "" ? message : "The provider failed", detail };
  }
  if (thrown instanceof ProviderError) {
    const detail = [thrown.detail, ...causes(thrown, false)].filter(Boolean).join("\n\n");
    return { summary: thrown.message, detail, path: thrown.path };
  }
  if (thrown instanceof DefinitionError)
    return { summary: "The provider's definitions are invalid", detail: thrown.message };
  if (thrown instanceof ValueError)
    return { summary: "Invalid value", detail: `${thrown.message}.`, path: thrown.path };
  // Masked first: the first line may be the first line of a secret.
  const [summary] = maskSecrets(String(thrown.message)).split("\n");
  const members = thrown instanceof AggregateError ? thrown.errors.slice(0, MAX_CAUSES).map(stackOf) : [];
  const detail = [stackOf(thrown), ...members.map((stack) => `Includes: ${stack}`), ...causes(thrown, true)];
  return { summary: summary || thrown.name, detail: detail.join("\n\n") };
}

export function diagnostic(
  severity: Diagnostic["severity"],
  summary: string,
  options: DiagnosticOptions = {},
): Diagnostic {
  return {
    severity,
    summary: text(summary) || "Error",
    detail: text(options.detail ?? ""),
    path: toPath(options.path),
  };
}

export const masked = (plain: Diagnostic): Diagnostic => ({
  ...plain,
  summary: maskSecrets(plain.summary).toWellFormed(),
  detail: maskSecrets(plain.detail).toWellFormed(),
});
