/**
 * An error or warning, as Terraform reports it.
 *
 * @example
 * const { errors } = await workspace.validate({ allowErrors: true });
 * expect(errors).toMatchObject([{ summary: "Invalid value", source: 'size = "huge"' }]);
 */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly summary: string;
  readonly detail: string;
  /** The resource that it is about: `acme_server.web`. */
  readonly address?: string;
  /** The lines of configuration that it points at, trimmed. */
  readonly source?: string;
  /** The part of `source` that Terraform underlines. */
  readonly highlight?: string;
  readonly file?: string;
  readonly line?: number;
}

export interface JsonDiagnostic extends Pick<Diagnostic, "severity" | "summary" | "detail" | "address"> {
  readonly range?: { filename: string; start: { line: number } };
  readonly snippet?: { code: string; highlight_start_offset: number; highlight_end_offset: number };
}

export function fromJson({ severity, summary, detail, address, range, snippet }: JsonDiagnostic): Diagnostic {
  return {
    severity,
    summary,
    detail,
    ...(address && { address }),
    ...(range && { file: range.filename, line: range.start.line }),
    ...(snippet && {
      source: snippet.code.trim(),
      highlight: Buffer.from(snippet.code).toString(
        "utf8",
        snippet.highlight_start_offset,
        snippet.highlight_end_offset,
      ),
    }),
  };
}

/** For commands that have no `-json`. Terraform wraps their details, so each paragraph is joined again. */
export function fromText(text: string): Diagnostic[] {
  const blocks = text
    .replaceAll("\r\n", "\n")
    .matchAll(/^(Error|Warning): (.*)\n([\s\S]*?)(?=^(?:Error|Warning): |(?![\s\S]))/gm);
  return Array.from(blocks, ([, severity, summary = "", body = ""]) => ({
    severity: severity === "Error" ? "error" : "warning",
    summary,
    detail: body.trim().replace(/(?<=\S) ?\n(?=\S)/g, " "),
  }));
}

export function formatDiagnostic({ severity, summary, detail, address, source, file, line }: Diagnostic): string {
  const place = [address && `with ${address}`, file && `on ${file} line ${line}`].filter(Boolean).join(", ");
  const lines = [place && `${place}${source ? `: ${source}` : ""}`, detail].filter(Boolean).join("\n");
  return `${severity === "error" ? "Error" : "Warning"}: ${summary}${lines && `\n${lines.replace(/^(?=.)/gm, "  ")}`}`;
}
