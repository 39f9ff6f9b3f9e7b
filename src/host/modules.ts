import { describeThrown } from "../lifecycle/diagnostic.ts";
import { pinEnvironmentSecrets } from "../lifecycle/environment.ts";
import { reportFault } from "../lifecycle/faults.ts";
import { captureConsole, captureStreams } from "../log/console.ts";
import { setOutput } from "../log/output.ts";
import { openScope } from "../log/scope.ts";
import { type Entry, LoadError, loadEntries } from "../mux/mux.ts";
import type { Router } from "../mux/router.ts";
import { ProviderError } from "../provider/errors.ts";
import { writeFully } from "./stdio.ts";

/** Makes the process safe for an author's code: its output goes to the log, and its stray errors end nothing. */
export function containModules(name: string, reader: "terraform" | "person"): void {
  setOutput({ name, reader, write: (text) => writeFully(2, text) });
  captureConsole();
  captureStreams();
  process.on("uncaughtException", reportFault).on("unhandledRejection", reportFault);
}

/** Imports the modules. What they log meanwhile waits until their secrets' variables are known. */
export async function loadModules(entries: readonly Entry[]): Promise<Router> {
  const scope = openScope(() => ({}));
  scope?.hold();
  try {
    const router = await (scope ? scope.run(() => loadEntries(entries)) : loadEntries(entries));
    router.providers.forEach(pinEnvironmentSecrets);
    return router;
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    const { summary, detail } = describeThrown(error.cause);
    const text =
      error.cause instanceof Error && !(error.cause instanceof ProviderError)
        ? detail
        : `${summary}\n\n${detail ?? ""}`;
    throw new ProviderError(`The provider's module ${error.message}`, { detail: text?.trim() });
  } finally {
    scope?.release();
  }
}
