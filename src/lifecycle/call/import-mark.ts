/** An imported object carries a mark in its private data, which says how far the import lies back. */
import type { PrivateStore } from "./private-data.ts";

const KEY = ".import";

/**
 * - `stub`: `read` has yet to fill it in.
 * - `fresh`: it has been read once, in the run that imports it.
 * - `stored`: it has been refreshed since.
 */
type Stage = "stub" | "fresh" | "stored";

/** `undefined` for an object that Terraform created. */
export const importStage = (store: PrivateStore): Stage | undefined => store.get(KEY) as Stage | undefined;

export const markImported = (store: PrivateStore): void => store.set(KEY, "stub");

export function markRead(store: PrivateStore): void {
  const stage = importStage(store);
  if (stage === "stub" || stage === "fresh") store.set(KEY, stage === "stub" ? "fresh" : "stored");
}

/** A replacement is handed the private data of the object that it replaces. */
export const markCreated = (store: PrivateStore): void => store.set(KEY, undefined);
