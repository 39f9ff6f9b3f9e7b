/** A delete reads first, so that it deletes nothing else, and is done only once a read shows that the object is gone. */
import type { Handler } from "../../../provider/block.ts";
import { isNotFound, ProviderError } from "../../../provider/errors.ts";
import { isRestError } from "../../failure.ts";
import { placedBy, type Routed, stepsOf } from "../blueprint.ts";
import { goneByStatus, isBeingDeleted } from "../objects/gone.ts";
import {
  confirmationOf,
  deletion,
  MAY_BE_REMADE,
  noteConfirmed,
  noteDeletion,
  pendingName,
  warnThatItMayExist,
} from "../objects/notes.ts";
import { anotherObject, contradictionOfNew, hasSameId } from "../objects/same-object.ts";
import type { Step } from "../options.ts";
import { attributesIn } from "../route.ts";
import type { Look, Run, RunContext } from "../run.ts";
import { pollFor, repeatWhileRefused } from "../waits/poll.ts";
import { ACCEPTED, awaitObject, awaitTask, StatusWatch, taskOf } from "../waits/wait.ts";
import { isTakenOver, noteDeleted } from "./free-name.ts";
import { isDueFor } from "./members.ts";
import { Current, sendToObject } from "./preconditions.ts";

export function warnThatItStays({ diagnostics }: RunContext): void {
  const detail = "The API cannot delete or reset it. It is only taken out of state, and keeps its values.";
  diagnostics.warn("The object stays as it is", { detail });
}

export async function destroy(run: Run): Promise<void> {
  const { delete: operation, singleton } = run.blueprint;
  if (!operation) return warnThatItStays(run.context);

  if (singleton && isTakenOver(run)) {
    const detail = `The ${run.describe()} has been created anew in this apply, and a reset would undo that.`;
    return run.context.diagnostics.warn("The object is not reset", { detail });
  }

  // A tainted object comes without its private data, and a delete that fails replaces that with its own. With no note
  // there, the next refresh would trust the name, and drop an object that no read has found yet.
  if (confirmationOf(run) === "unknown") noteConfirmed(run, false);

  const look: Look = {};
  const current = await Current.read(run, look);
  if (!current) return look.isMarkedDeleted ? undefined : whenNotFound(run, operation);

  // Without a refresh, the name from a failed create has never been checked.
  const key = confirmationOf(run) === "confirmed" ? undefined : contradictionOfNew(run, run.values, current.object);
  if (key !== undefined) throw anotherObject(run, key, run.values, current.object);
  noteConfirmed(run, true);

  if (!singleton && deletion(run) === undefined) noteDeletion(run, "sent");
  const isAccepted = await sendAll(current, operation);
  // A singleton is only reset, and will never be gone.
  if (!singleton) await confirmGone(run, isAccepted);
  noteDeleted(run);
}

async function whenNotFound(run: Run, operation: readonly Routed<Step>[] | Handler): Promise<void> {
  if (pendingName(run)) return warnThatItMayExist(run, "is not there, but an update that failed may have renamed it");
  if (deletion(run) === "maybe undone") return warnThatItMayExist(run, MAY_BE_REMADE);
  if (confirmationOf(run) !== "confirmed")
    return warnThatItMayExist(run, "is not there, and may never have been under that name");

  if (!namesAsReadDoes(run, operation)) return;

  // The read may have been answered by a replica that has not heard of the object, so the delete is sent all the same.
  try {
    await sendAll(new Current(run, run.values, undefined), operation, 0);
  } catch (error) {
    const isRefusal = isRestError(error) && error.status < 500 && error.code !== "rate_limited";
    if (!isRefusal) throw error;
  }
}

/** A delete by another name than the read's could hit a new object that has taken that name. */
function namesAsReadDoes({ blueprint }: Run, operation: readonly Routed<Step>[] | Handler): boolean {
  const { read, ownKeys } = blueprint;
  if (typeof operation === "function") return typeof read !== "function" && !read.find;
  return operation.every((step) => {
    const used = [...attributesIn(step.route), ...placedBy(step)];
    return ownKeys.every((key) => used.includes(key));
  });
}

/** Gives whether the API has only accepted the work, with nothing to wait on but the object. */
async function sendAll(
  current: Current,
  operation: readonly Routed<Step>[] | Handler,
  patience = current.run.blueprint.lag,
): Promise<boolean> {
  const { run } = current;
  let isAccepted = false;
  try {
    if (typeof operation === "function") await run.callHandler("delete", operation);
    const steps = stepsOf(operation);
    for (const step of steps) {
      if (step.when && !isDueFor(run, step, steps, run.values)) continue;
      const reply = await repeatWhileRefused(run, patience, saysBusy, () =>
        sendToObject(current, step, steps, { witness: false, alsoGone: goneByStatus(run.blueprint.gone) }),
      );
      const task = taskOf(run, step, reply);
      if (task) await awaitTask(run, task, step.wait, true);
      if (step.wait && step.wait.call === undefined) await awaitObject(run, step.wait, true);
      isAccepted = reply.status === ACCEPTED && !task;
    }
  } catch (error) {
    // The object may be gone, or the route may be wrong. The read that follows tells which.
    if (!isNotFound(error)) throw error;
    if (run.blueprint.singleton && (await run.look()))
      throw new ProviderError("The object cannot be reset", { cause: error });
  }
  return isAccepted;
}

/** What was deleted a moment ago may still count as a user of this object. */
const saysBusy = (error: unknown): boolean => isRestError(error) && [409, 423].includes(error.status);

async function confirmGone(run: Run, isAccepted: boolean): Promise<void> {
  const watch = new StatusWatch(run, `the ${run.describe()} to be deleted`);
  const look = async (): Promise<"gone" | "deleting" | "there"> => {
    const found = await run.look({ trusting: true });
    // A new object may have taken the name already.
    if (found === null || hasSameId(run, run.values, found) === false) return "gone";
    watch.saw(found);
    return isAccepted || isBeingDeleted(found) ? "deleting" : "there";
  };

  const outcome = await pollFor(run, run.blueprint.lag, async () => {
    const seen = await look();
    return seen === "there" ? undefined : seen;
  });
  if (outcome === "gone") return;
  if (outcome === "deleting") {
    await watch.until(async () => ((await look()) === "gone" ? true : undefined));
    return;
  }
  throw new ProviderError("The object is still there", {
    detail:
      `The API accepted the delete, but a read still finds the ${run.describe()}. It stays in state.\n\n` +
      "To mend the provider: if the API needs longer, raise `lag`. If it only marks the object, say how with `gone`. " +
      "If a delete only resets it, give `singleton: true`.",
  });
}
