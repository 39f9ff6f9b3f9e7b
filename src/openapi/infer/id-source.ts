/** How a create learns what names its object. A resource for which there is no way is left out: it would lose objects. */
import { Unusable } from "../read/document.ts";
import type { Operation } from "../read/operations.ts";
import { isScalar, membersOf, type Shape } from "../read/shape.ts";
import { idAmong, type Members } from "./members.ts";
import type { IdSource, Task } from "./model.ts";
import { idOfTask } from "./polling.ts";

export interface Created {
  readonly operation: Operation;
  /** The object in its reply. */
  readonly shape: Shape | undefined;
  readonly task?: Task | undefined;
}

/** `open` are the keys that the user need not give. */
export function idSourceOf({ operation, shape, task }: Created, open: readonly string[], members: Members): IdSource {
  if (open.length === 0) return { from: "plan" };
  const replied = membersOf(shape);
  const found = open.map((key) =>
    replied.has(key) ? key : open.length === 1 ? idAmong(replied, key, members.nouns) : undefined,
  );
  if (found.every((name) => name !== undefined)) {
    return { from: "reply", members: new Map(open.map((key, at) => [key, found[at] ?? key])) };
  }
  const ofTask = task && open.length === 1 ? idOfTask(operation, task, members.noun) : undefined;
  if (ofTask) return ofTask;
  if (open.every((key) => members.all.get(key)?.create)) return { from: "plan" };
  const { reply, replyHeaders, statuses } = operation;
  const isUndescribed = !shape && (!statuses.includes("204") || statuses.some((status) => /^20[012]$/.test(status)));
  const mayTell = replyHeaders.includes("location") || (reply && isScalar(reply.shape)) || isUndescribed;
  if (open.length === 1 && mayTell && !task) return { from: "anywhere" };
  throw new Unusable(`the reply of ${operation.label} does not say which ${open.join(" and ")} the new object has`);
}
