import { maskSecrets } from "../../log/secrets.ts";
import { snapshot } from "../../log/snapshot.ts";
import { stackOf } from "../../log/stack.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { DiagnosticOptions } from "../../provider/options/context.ts";
import { DefinitionError } from "../../schema/define/spec.ts";
import { ValueError } from "../../values/path.ts";
import { asText } from "./diagnostic.ts";
import { httpFailure } from "./http-failure.ts";

const isExpected = (error: Error): boolean =>
  error instanceof ProviderError || error instanceof DefinitionError || error instanceof ValueError;

const MAX_CAUSES = 5;

function causes({ cause }: Error, withStacks: boolean, left = MAX_CAUSES): string[] {
  if (cause === undefined || left === 0) return [];
  const http = httpFailure(cause);
  if (http) return [`Caused by: ${[http.summary, http.reason].filter(Boolean).join(": ")}`];
  if (!(cause instanceof Error)) return [`Caused by: ${asText(cause)}`];
  const detail = cause instanceof ProviderError && cause.detail ? `. ${cause.detail}` : "";
  const said = withStacks && !isExpected(cause) ? stackOf(cause) : cause.message + detail;
  return [`Caused by: ${said}`, ...causes(cause, withStacks, left - 1)];
}

/** Turns anything that was thrown into a summary and detail. Only unexpected errors show their stack. */
export function describeThrown(thrown: unknown): { summary: string } & DiagnosticOptions {
  if (typeof thrown === "string" && thrown !== "") return { summary: thrown };
  const http = thrown instanceof ProviderError ? undefined : httpFailure(thrown);
  const answer = http && [http.summary, http.reason].filter(Boolean).join(": ");
  if (http && (thrown instanceof Response || (http.reason && !(thrown instanceof Error)))) {
    return { summary: http.summary, detail: http.reason };
  }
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
  const detail = [
    ...(answer ? [answer] : []),
    stackOf(thrown),
    ...members.map((stack) => `Includes: ${stack}`),
    ...causes(thrown, true),
  ];
  return { summary: summary || thrown.name, detail: detail.join("\n\n") };
}
