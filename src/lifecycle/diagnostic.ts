import { maskSecrets } from "../log/secrets.ts";
import { snapshot } from "../log/snapshot.ts";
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

export const toPath = (path: string | Path | undefined): Path =>
  typeof path === "string" ? parsePath(path) : (path ?? []);

/** As much of a path as Terraform can follow: it stops at a set, and at the first step that the schema lacks. */
export function toSteps(root: Attribute | undefined, path: Path): Step[] {
  const steps: Step[] = [];
  let parent = root;
  for (const step of path) {
    const child = parent && childOf(parent, step);
    if (!parent || !child || parent.kind === "set" || (parent.kind === "map" && isSecret(parent))) break;
    if (parent.kind === "map") steps.push({ key: String(step) });
    else if (parent.type.kind === "object") steps.push({ attribute: String(step) });
    else if (Number.isSafeInteger(Number(step))) steps.push({ index: Number(step) });
    else break;
    parent = child;
  }
  return steps;
}

const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(snapshot(value)));

/** An error's message and stack. Bun leaves the message out of some stacks, and some errors have none. */
export function stackOf(error: unknown): string {
  if (!(error instanceof Error)) return text(error);
  const frames = String(error.stack ?? "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  return [`${error.name}: ${error.message}`, ...frames].join("\n");
}

const isExpected = (error: unknown): error is Error =>
  error instanceof ProviderError || error instanceof DefinitionError || error instanceof ValueError;

function causes(error: Error, withStacks: boolean): string[] {
  const lines: string[] = [];
  for (
    let cause = error.cause;
    cause !== undefined && lines.length < 5;
    cause = cause instanceof Error ? cause.cause : undefined
  ) {
    const brief = cause instanceof Error && (!withStacks || isExpected(cause));
    const detail = cause instanceof ProviderError && cause.detail ? `. ${cause.detail}` : "";
    lines.push(`Caused by: ${brief ? (cause as Error).message + detail : stackOf(cause)}`);
  }
  return lines;
}

/** Turns anything that was thrown into a summary and detail. Only unexpected errors show their stack. */
export function describeThrown(thrown: unknown): { summary: string } & DiagnosticOptions {
  if (!(thrown instanceof Error)) return { summary: text(thrown) };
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
  return { summary: summary || thrown.name, detail: [stackOf(thrown), ...causes(thrown, true)].join("\n\n") };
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
