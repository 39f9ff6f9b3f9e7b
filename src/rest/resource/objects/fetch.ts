/** Reads an object by a route: at its own URL, in a list, or by a status alone. */
import { isNotFound } from "../../../provider/errors.ts";
import type { ReadOptions } from "../../options.ts";
import { dataAt } from "../../place.ts";
import { type Routed, stepsOf } from "../blueprint.ts";
import type { ReadStep } from "../options.ts";
import type { Look, Run, Values } from "../run.ts";
import { completed, describesObject, expectedMembers, notTheObject, objectIn } from "./from-reply.ts";
import { goneByStatus, isMarkedDeleted } from "./gone.ts";
import { movedError, otherParent } from "./parents.ts";
import { Search } from "./search.ts";

/** What shows that the API is there: all that lies above the object, and the collection in which it was made. */
function witnessOf({ blueprint }: Run): ReadOptions["witness"] {
  const [first] = stepsOf(blueprint.create);
  return first?.route.method === "POST" ? first.route.path : true;
}

/** The object that `run.values` names, or null if it is gone. */
export async function fetchObject(run: Run, step: Routed<ReadStep>, look: Look): Promise<Values | null> {
  const witness = look.trusting ? false : witnessOf(run);
  try {
    const search = step.find && new Search(run, step, witness);
    const object = await (search ? search.find(Boolean(look.trusting)) : fetchAtUrl(run, step, look, witness));
    if (!object) return null;

    const parentKey = otherParent(run, object);
    if (parentKey === undefined) return completed(run, object, run.values);
    if (look.trusting) return null;
    throw movedError(run, parentKey, object);
  } catch (error) {
    if (isNotFound(error)) return null;
    throw error;
  }
}

async function fetchAtUrl(
  run: Run,
  step: Routed<ReadStep>,
  look: Look,
  witness: ReadOptions["witness"],
): Promise<Values | null> {
  const alsoGone = goneByStatus(run.blueprint.gone);
  const reply = await run.send(step, { ...run.addressOf(step), witness, alsoGone });
  look.reply = reply;
  if (alsoGone?.(reply)) return null;

  const { body, headers } = reply;
  const object = objectIn(dataAt(body, step.at ?? run.blueprint.at), step.take, headers);
  if (!object) {
    // A status alone says that the object exists, and nothing more. A text will do where no more is needed.
    const isStatusAlone = body === undefined || (typeof body === "string" && expectedMembers(run).length === 0);
    if (isStatusAlone) return run.values;
    throw notTheObject(run, reply);
  }
  if (isMarkedDeleted(run, object)) {
    look.isMarkedDeleted = true;
    return null;
  }
  if (!describesObject(run, object)) throw notTheObject(run, reply);
  return object;
}
