import { createLogger } from "../../log/logger.ts";
import { stackOf } from "../../log/stack.ts";
import { type Diagnostic, diagnostic } from "./diagnostic.ts";

const MAX_UNREPORTED = 10;
let unreported: Diagnostic[] = [];

/**
 * Records an error that no handler caught, such as a rejected promise that nobody awaited. It reaches the user as a
 * warning on the next reply: an error would taint whichever resource happened to finish then.
 */
export function reportUncaught(error: unknown): void {
  const stack = stackOf(error);
  createLogger().error("uncaught error outside any handler", { error: stack });
  if (unreported.length >= MAX_UNREPORTED) return;
  const detail = `This is a bug in the provider. It may have nothing to do with the block shown here.\n\n${stack}`;
  unreported.push(diagnostic("warning", "Uncaught error in the provider", { detail }));
}

export function takeUncaught(): Diagnostic[] {
  const faults = unreported;
  unreported = [];
  return faults;
}
