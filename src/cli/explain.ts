import { relative } from "node:path";
import { stackOf } from "../log/stack.ts";
import { LoadError } from "../mux/mux.ts";

function explainCause(cause: unknown): string {
  if (cause instanceof AggregateError && cause.errors.length > 0) return cause.errors.map(explainCause).join("\n");
  if (!(cause instanceof BuildMessage || cause instanceof ResolveMessage)) return stackOf(cause);
  const { position, message } = cause;
  return position ? `${relative(".", position.file)}:${position.line}:${position.column}: ${message}` : message;
}

/** One message for a person. Only an error in the author's own code comes with a stack. */
export function explain(error: unknown): string {
  if (error instanceof LoadError) return `${error.message}:\n${explainCause(error.cause)}`;
  return error instanceof Error ? error.message : String(error);
}
