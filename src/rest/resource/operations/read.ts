import { isNotFound, ProviderError } from "../../../provider/errors.ts";
import { LISTED } from "../../../provider/options/internals.ts";
import type { RestClient } from "../../client.ts";
import { dataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import { fetchObject } from "../objects/fetch.ts";
import { completed, objectIn, taken } from "../objects/from-reply.ts";
import { isMarkedDeleted } from "../objects/gone.ts";
import { isConfirmed, noteConfirmed, notePendingName, pendingName } from "../objects/notes.ts";
import { contradictionOfNew, hasSameId, refuseAnotherObject } from "../objects/same-object.ts";
import { listItems } from "../objects/search.ts";
import type { ListStep, ReadStep, Source } from "../options.ts";
import { LOOK, type Look, Run, type Values } from "../run.ts";
import { pollFor } from "../waits/poll.ts";

/** The `read` handler. It serves a refresh, and the reads that the other operations make. */
export async function read(run: Run): Promise<unknown> {
  const look = run.context[LOOK];
  if (look) return find(run, look);

  const confirmed = isConfirmed(run);
  if (confirmed === false) return refreshUnconfirmed(run);
  const found = listedObject(run) ?? (await find(run, {}));
  if (found === null) return findRenamed(run);

  if (found && !run.resource.isImport()) refuseAnotherObject(run, run.values, found);
  if (!confirmed) noteConfirmed(run, true);
  return found;
}

async function find(run: Run, look: Look): Promise<Values | null> {
  const { read: how } = run.blueprint;
  if (typeof how !== "function") return fetchObject(run, how, look);
  try {
    return (await how(run.context)) as Values | null;
  } catch (error) {
    if (isNotFound(error)) return null;
    throw error;
  }
}

/** The object from `readAll`, if that has given all that `read` would. */
function listedObject(run: Run): Values | undefined {
  const listed = run.context[LISTED];
  const { read: step } = run.blueprint;
  if (!listed || typeof step === "function" || !Bun.deepEquals(listed.state, run.values)) return undefined;
  if (Object.values(taken(step.take, listed.data)).includes(undefined)) return undefined;
  const object = objectIn(listed.data, step.take);
  return object && !isMarkedDeleted(run, object) ? completed(run, object, run.values) : undefined;
}

/**
 * The create failed before any read had found its object, so the name in state may lead nowhere, or to another.
 *
 * The entry is kept either way, since `terraform destroy` shows no warning from its refresh. It is tainted, so a delete
 * follows, and that warns.
 */
async function refreshUnconfirmed(run: Run): Promise<Values | null> {
  const found = await pollFor(run, run.blueprint.lag, () => find(run, {}));
  if (found && contradictionOfNew(run, run.values, found) === undefined) {
    noteConfirmed(run, true);
    return found;
  }
  const outcome = found ? "that name leads to another object" : "no read has ever found it";
  const detail = `The ${run.describe()} was made by a create that then failed, and ${outcome}.`;
  run.context.diagnostics.warn("The object cannot be refreshed", { detail });
  return run.values;
}

/** An object that is not where state says may be where a failed update was taking it. */
async function findRenamed(run: Run): Promise<Values | null> {
  const name = pendingName(run);
  if (!name) return null;
  const renamed = new Run(run.blueprint, { ...run.context, state: { ...run.values, ...name } });
  const found = Object.keys(name).length > 0 ? await find(renamed, {}) : null;
  if (!found || hasSameId(run, run.values, found) === false) {
    throw new ProviderError("The object may have been renamed", {
      detail:
        `The ${run.describe()} is not there, but an update that failed may have renamed it.\n\n` +
        "Take it out of state with `terraform state rm`. If it exists under another name, import that.",
    });
  }
  notePendingName(run, undefined);
  return { ...name, ...found };
}

export function readAll(
  step: Routed<ListStep | ReadStep>,
  context: { readonly client: unknown; readonly within: Values },
  clientIn: (client: unknown) => RestClient = (client) => client as RestClient,
): AsyncIterable<unknown> {
  const resolved = (sources: Readonly<Record<string, Source>> = {}): [string, unknown][] =>
    Object.entries(sources).map(([name, source]) => [
      name,
      typeof source === "string" ? dataAt(context.within, source) : dataAt(source, "value"),
    ]);
  const headers = resolved(step.headers).map(([name, value]) => [name, value?.toString()]);
  return listItems(clientIn(context.client), step, {
    path: context.within,
    query: Object.fromEntries(resolved(step.query)),
    headers: Object.fromEntries(headers),
  });
}
