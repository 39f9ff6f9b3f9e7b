import { maskSecrets } from "../../log/secrets.ts";
import { snapshot } from "../../log/snapshot.ts";
import type { DiagnosticOptions } from "../../provider/options/context.ts";
import { type Path, parsePath } from "../../values/path.ts";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly summary: string;
  readonly detail: string;
  readonly path: Path;
}

/** Whatever an author gave as a path, as one that is safe to encode: a reply that fails to would lose its object. */
export function toPath(path: string | Path | undefined): Path {
  if (typeof path === "string") return parsePath(path);
  return Array.isArray(path) ? Array.from(path, (step) => (typeof step === "number" ? step : asText(step))) : [];
}

export const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(snapshot(value)));

export function diagnostic(
  severity: Diagnostic["severity"],
  summary: string,
  options: DiagnosticOptions = {},
): Diagnostic {
  return {
    severity,
    summary: asText(summary) || "Error",
    detail: asText(options.detail ?? ""),
    path: toPath(options.path),
  };
}

export const masked = (plain: Diagnostic): Diagnostic => ({
  ...plain,
  summary: maskSecrets(plain.summary).toWellFormed(),
  detail: maskSecrets(plain.detail).toWellFormed(),
});
