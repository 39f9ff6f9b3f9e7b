import { join } from "node:path";
import type { Description } from "../describe/description.ts";
import { runForDescription } from "./run.ts";

/**
 * Describes the provider that these entry files make, as they are on disk now. A process of its own loads them, so
 * they may have been imported before, and may lie in another checkout with another terrabun or none.
 */
export async function describeModules(entries: readonly string[]): Promise<Description> {
  const command = [process.execPath, "--no-install", join(import.meta.dir, "modules-process.ts"), ...entries];
  const found = await runForDescription(command, entries.join(", "));
  if (typeof found === "string") throw new Error(found);
  return found;
}
