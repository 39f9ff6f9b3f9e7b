/** What private data says of an object's name, so that a later run does not drop the object in silence. */
import type { Run, Values } from "../run.ts";

const CONFIRMED = ".confirmed";
const RENAMING = ".renaming";
const PARENTS = ".parents";

/**
 * Whether a read has found the object under the name in state. It is false after a create that failed before that, and
 * `undefined` where Terraform has withheld the private data.
 */
export const isConfirmed = ({ resource }: Run): unknown => resource.notes.get(CONFIRMED);

export const noteConfirmed = ({ resource }: Run, confirmed: boolean): void => resource.notes.set(CONFIRMED, confirmed);

/** The names that an update was giving the object when it failed. It may have either those or its old ones. */
export const pendingName = ({ resource }: Run): Values | undefined =>
  resource.notes.get(RENAMING) as Values | undefined;

export const notePendingName = ({ resource }: Run, name: Values | undefined): void =>
  resource.notes.set(RENAMING, name);

/** The parents that a reply has named just as the URL did, by their keys. */
export const echoedParents = ({ resource }: Run): Values => Object(resource.notes.get(PARENTS));

export const noteEchoedParents = ({ resource }: Run, parents: Values | undefined): void =>
  resource.notes.set(PARENTS, parents);

export function warnThatItMayExist(run: Run, why: string): void {
  const detail = `The ${run.describe()} ${why}. It is taken out of state. If it exists, import or delete it.`;
  run.context.diagnostics.warn("The object may still exist", { detail });
}
