/** What private data says of an object's name, so that a later run does not drop the object in silence. */
import type { Run, Values } from "../run.ts";

const CONFIRMED = ".confirmed";
const RENAMING = ".renaming";
const DELETION = ".deletion";
const PARENTS = ".parents";

/**
 * Whether a read has found the object under the name in state. It is `unconfirmed` after a create that failed before
 * that. It is `unknown` after an import, in older state, and where Terraform has withheld the private data.
 */
export function confirmationOf({ resource }: Run): "confirmed" | "unconfirmed" | "unknown" {
  const note = resource.notes.get(CONFIRMED);
  if (note === undefined) return "unknown";
  return note ? "confirmed" : "unconfirmed";
}

export const noteConfirmed = ({ resource }: Run, confirmed: boolean): void => resource.notes.set(CONFIRMED, confirmed);

/** The names that an update was giving the object when it failed. It may have either those or its old ones. */
export const pendingName = ({ resource }: Run): Values | undefined =>
  resource.notes.get(RENAMING) as Values | undefined;

export const notePendingName = ({ resource }: Run, name: Values | undefined): void =>
  resource.notes.set(RENAMING, name);

/**
 * What has happened since a delete that failed.
 * - `sent`: it may have been carried out, though a read that lags still finds the object.
 * - `maybe undone`: an update has failed since, which may have made the object again. Reads may yet show the delete.
 */
type Deletion = "sent" | "maybe undone";

export const deletion = ({ resource }: Run): Deletion | undefined =>
  resource.notes.get(DELETION) as Deletion | undefined;

export const noteDeletion = ({ resource }: Run, stage: Deletion | undefined): void =>
  resource.notes.set(DELETION, stage);

export const MAY_BE_REMADE = "is not there, but an update that failed after its delete may have made it again";

/** The parents that a reply has named just as the URL did, by their keys. */
export const echoedParents = ({ resource }: Run): Values => Object(resource.notes.get(PARENTS));

export const noteEchoedParents = ({ resource }: Run, parents: Values | undefined): void =>
  resource.notes.set(PARENTS, parents);

export function warnThatItMayExist(run: Run, why: string): void {
  const detail = `The ${run.describe()} ${why}. It is taken out of state. If it exists, import or delete it.`;
  run.context.diagnostics.warn("The object may still exist", { detail });
}
