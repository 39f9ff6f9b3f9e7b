import { relative } from "node:path";
import { loadPrevious } from "../../../release/previous.ts";
import { type Description, describeModules } from "../../diff/index.ts";
import { resolveEntries } from "../project.ts";
import { readSettings } from "../settings.ts";

export interface Side {
  readonly description: Description;
  /** The file that it was read from. */
  readonly source: string;
}

/** The modules that a release would be built from. */
async function loadProjectSide(): Promise<Side> {
  const { entry = [] } = await readSettings("release");
  const entries = resolveEntries([entry].flat().map(String)).map((path) => relative(".", path));
  return { description: await describeModules(entries), source: entries.join(", ") };
}

/** Both sides of a comparison. Where one holds several providers, `provider` or else the other side says which. */
export async function loadSides(old: string, next: string | undefined, provider?: string): Promise<[Side, Side]> {
  const load = (path: string | undefined, other?: Side): Promise<Side> =>
    path === undefined ? loadProjectSide() : loadPrevious(path, { address: provider ?? other?.description.address });
  if (next?.endsWith(".json") && !old.endsWith(".json")) {
    const before = await load(old);
    return [before, await load(next, before)];
  }
  const after = await load(next);
  return [await load(old, after), after];
}
