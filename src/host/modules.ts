import { prepareNetwork } from "../lifecycle/call/network.ts";
import { describeThrown } from "../lifecycle/call/thrown.ts";
import { reportUncaught } from "../lifecycle/call/uncaught-errors.ts";
import { pinEnvironmentSecrets } from "../lifecycle/operations/environment.ts";
import { captureConsole } from "../log/console.ts";
import { namesCredential } from "../log/credential-names.ts";
import { setOutput } from "../log/output.ts";
import { holdOutsideRequests } from "../log/scope.ts";
import { pinSecret } from "../log/secrets.ts";
import { captureStreams } from "../log/streams.ts";
import { type Entry, LoadError, loadEntries } from "../mux/mux.ts";
import type { Router } from "../mux/router.ts";
import { ProviderError } from "../provider/errors.ts";
import { writeFully } from "./stdio.ts";

/** Shorter values of variables that only sound secret are settings, such as XDG_SESSION_CLASS=user. */
const GUESSED_LENGTH = 8;

type Reader = "terraform" | "person";

/** Sends the log to the process's real standard error, under the provider's name. */
export function logAs(name: string, reader: Reader): void {
  setOutput({ name, reader, write: (text) => writeFully(2, text) });
}

/** Under a bundled loader, the system takes that for the executable. The launcher passes its own path as `argv0`. */
function restoreExecPath(): void {
  if (/\/ld-linux[^/]*$/.test(process.execPath)) process.execPath = process.argv0;
}

/** Makes the process safe for an author's code: its output goes to the log, and its stray errors end nothing. */
export function containModules(name: string, reader: Reader): void {
  logAs(name, reader);
  captureConsole();
  captureStreams();
  prepareNetwork();
  restoreExecPath();
  process.on("uncaughtException", reportUncaught);
  process.on("unhandledRejection", reportUncaught);
}

/** Without a schema to say which variables are secret, their names must. */
function pinSuspectVariables(): void {
  for (const [name, value = ""] of Object.entries(process.env)) {
    // PWD is a directory, and masking it would garble every path.
    if (name !== "PWD" && namesCredential(name) && value.length >= GUESSED_LENGTH) pinSecret(value);
  }
}

/** Imports the modules. What they log meanwhile waits until their secrets' variables are known. */
export async function importModules(entries: readonly Entry[]): Promise<Router> {
  const release = holdOutsideRequests();
  const giveUp = (): void => {
    pinSuspectVariables();
    release(true);
  };
  process.prependListener("exit", giveUp);
  try {
    const router = await loadEntries(entries);
    router.providers.forEach(pinEnvironmentSecrets);
    release(false);
    return router;
  } catch (error) {
    giveUp();
    throw error;
  } finally {
    process.off("exit", giveUp);
  }
}

/** `importModules`, with a failure put as Terraform's user should read it. */
export function loadModules(entries: readonly Entry[]): Promise<Router> {
  return importModules(entries).catch((error: unknown) => {
    if (!(error instanceof LoadError)) throw error;
    const { summary, detail = "" } = describeThrown(error.cause);
    const text = detail.includes(summary) ? detail : `${summary}\n\n${detail}`;
    throw new ProviderError(`The provider's module ${error.message}`, { detail: text.trim() });
  });
}
