/** An update reads first, sends each step that has something to change, and ends with a read that shows the changes. */
import { ProviderError } from "../../../provider/errors.ts";
import { resultsFromRead } from "../../../provider/options/internals.ts";
import { afterUncertainTry, isRestError } from "../../failure.ts";
import { dataAt } from "../../place.ts";
import { placedBy, type Routed, stepsOf } from "../blueprint.ts";
import { isTrigger } from "../objects/attributes.ts";
import { withEarlierValues } from "../objects/from-reply.ts";
import { deletion, noteDeletion, notePendingName, pendingName } from "../objects/notes.ts";
import { hasSameId } from "../objects/same-object.ts";
import type { Step } from "../options.ts";
import { topKey } from "../route.ts";
import type { Run, Values } from "../run.ts";
import { takenError } from "./free-name.ts";
import { carriedKeys, isChanging, isDue } from "./members.ts";
import { Current } from "./preconditions.ts";
import { Writes } from "./writes.ts";

export async function update(run: Run): Promise<unknown> {
  const { update: operation = [] } = run.blueprint;
  if (typeof operation !== "function") refuseUnsendable(run, operation);

  const current = (await Current.read(run)) ?? (await underPlannedName(run));
  if (!current) {
    const detail = `The ${run.describe()} has been deleted since the plan was made. Plan again.`;
    throw new ProviderError("The object to update is gone", { detail });
  }
  const earlierPending = pendingName(run);
  await prepareRename(run, current.object);
  // These need no request, and a read gives them back from what is known.
  run.values = { ...run.values, ...plannedValues(run, (key) => isLocal(run, key)) };

  // A PATCH needs an object to change. Any other write may make one where there is none.
  const onlyPatches = typeof operation !== "function" && operation.every(({ route }) => route.method === "PATCH");
  if (deletion(run) === "sent" && !onlyPatches) noteDeletion(run, "maybe undone");

  const writes = new Writes(current);
  try {
    if (typeof operation === "function") await writes.byHandler(operation);
    const steps = stepsOf(operation);
    for (const step of steps) {
      if (isDue(run, step, steps, (key) => isChanging(run, key))) await writes.send(step, steps);
    }
  } catch (error) {
    // If nothing was written, the object has its old name for certain, and the new one may go to somebody else.
    if (typeof operation !== "function" && !writes.hasWritten && isRefusal(error)) notePendingName(run, earlierPending);
    throw error;
  }
  const found = await writes.settled();
  notePendingName(run, undefined);
  if (writes.areShownBy(found)) noteDeletion(run, undefined);

  const secrets = run.members.filter(({ holds }) => holds.sensitive).map(({ key }) => [key, run.context.state?.[key]]);
  const earlier = { ...Object.fromEntries(secrets), ...writes.returned };
  const result = Object(withEarlierValues(run.resource.root, earlier, found));
  resultsFromRead.add(result);
  return result;
}

/** A parent that this apply has renamed has taken its children along. */
async function underPlannedName(run: Run): Promise<Current | null> {
  const name = plannedValues(run, (key) => run.blueprint.namingKeys.includes(key));
  if (Object.keys(name).length === 0) return null;
  const values = { ...run.values, ...name };
  const found = await run.look({ trusting: true }, values);
  if (!found || !hasSameId(run, run.values, found)) return null;

  run.values = values;
  run.context.checkpoint?.(name);
  return Current.read(run);
}

const isRefusal = (error: unknown): boolean =>
  isRestError(error) && error.status >= 400 && error.status < 500 && !afterUncertainTry.has(error);

const changedKeys = (run: Run): string[] => Object.keys(run.context.changes?.patch ?? {});

function plannedValues(run: Run, wanted: (key: string) => boolean): Values {
  return Object.fromEntries(Object.entries(run.context.changes?.patch ?? {}).filter(([key]) => wanted(key)));
}

/** Whether an attribute is only kept for later use, like a trigger, or a flag for the delete's query. */
function isLocal(run: Run, key: string): boolean {
  if (isTrigger(run.resource.root, key)) return true;
  const { delete: remove, namingKeys, unsentKeys } = run.blueprint;
  const inDelete = stepsOf(remove).flatMap(placedBy);
  const isFlag = inDelete.includes(key) && Boolean(run.member(key)?.optional);
  return isFlag && unsentKeys.has(key) && !namingKeys.includes(key);
}

/** Refuses a change that no step carries. Otherwise state would record a change that was never sent. */
function refuseUnsendable(run: Run, steps: readonly Routed<Step>[]): void {
  const covered = new Set(steps.flatMap((step) => [...carriedKeys(run, step, steps), ...(step.when ?? [])]));
  const key = changedKeys(run).find((key) => run.member(key)?.configurable && !covered.has(key) && !isLocal(run, key));
  if (key === undefined) return;
  throw new ProviderError(`No update can change ${run.member(key)?.path.at(-1)}`, {
    detail:
      "Nothing was changed. To get a new object with this value, apply with -replace.\n\nTo mend the provider: add " +
      `"${key}" to the \`members\` of a step of \`update\`, or mark it .requiresReplace().`,
    path: [key],
  });
}

/** Refuses a new name that is taken, and notes it: if the update fails halfway, the object may have either name. */
async function prepareRename(run: Run, object: Values): Promise<void> {
  const { plan = {}, state = {} } = run.context;
  const { namingKeys } = run.blueprint;
  const isRenamed = (key: string): boolean =>
    changedKeys(run).includes(topKey(key)) && !Bun.deepEquals(dataAt(plan, key), dataAt(state, key));
  const renamed = namingKeys.filter(isRenamed).map(topKey);
  // A name that the API derives, such as a slug, is unknown in the plan if it may change.
  const mayChange = namingKeys.some((key) => dataAt(plan, key) === undefined);
  if (renamed.length === 0 && !mayChange) return;

  const name = plannedValues(run, (key) => renamed.includes(key));
  if (renamed.length > 0) {
    const values = { ...run.values, ...name };
    const holder = await run.look({ trusting: true }, values);
    if (holder && !isItself(run, object, holder)) throw takenError(run.describe(values));
  }
  notePendingName(run, name);
}

/** An API that ignores case finds the object itself under a name that differs only in that. */
function isItself(run: Run, object: Values, holder: Values): boolean {
  const { ownKeys, namingKeys } = run.blueprint;
  const sameName = namingKeys.every((key) => Bun.deepEquals(dataAt(object, key), dataAt(holder, key)));
  return hasSameId(run, object, holder) ?? (ownKeys.length > 0 && sameName);
}
