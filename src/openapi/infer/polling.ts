/** Work that goes on after the reply: a task with a path of its own, or an object that is not ready. */
import { findKey, snake } from "../attributes/words.ts";
import { isBroken } from "../read/api.ts";
import type { Operation } from "../read/operations.ts";
import { isScalar, membersOf, type Shape, shapeAt } from "../read/shape.ts";
import { envelopeOf } from "./envelopes.ts";
import type { IdSource, States, Task } from "./model.ts";
import {
  nounOf,
  nounsOfParameters,
  parametersIn,
  type Routes,
  segmentsOf,
  tailLength,
  withParameters,
} from "./routes.ts";

const STATUS = ["status", "state", "provisioning_state", "provisioning_status", "lifecycle_state", "phase"];
const TASK = /(?:^|_)(operation|task|job|action|request)$/;

const FAILED = /fail|error|cancel|abort|reject|timed?_?out/;
const SUCCEEDED = /succe|complete|done|finish|^ok$|^ready$/;
const UNREADY =
  /pending|queued|accepted|progress|^new$|(?:creat|provision|initiali[sz]|build|deploy|start|updat|process|install|configur|prepar|modify|resiz|scal|wait|upgrad|activat)ing/;

const USUAL_UNREADY = [
  "pending",
  "queued",
  "accepted",
  "in_progress",
  "creating",
  "provisioning",
  "updating",
  "processing",
];
const USUAL_FAILED = ["failed", "error", "canceled", "cancelled"];

/** A task that is "running" is not done, but a server is. */
export function statesOf(shape: Shape | undefined, envelope: readonly string[], isTask: boolean): States | undefined {
  const members = membersOf(shape);
  const key = findKey(
    [...members].filter(([, { kind }]) => kind === "string").map(([name]) => name),
    STATUS,
  );
  if (key === undefined) {
    return isTask && members.get("done")?.kind === "boolean"
      ? { at: [...envelope, "done"], pending: ["false"], failed: [] }
      : undefined;
  }
  const at = [...envelope, key];
  const choices = members.get(key)?.choices?.map((choice) => String(choice).toLowerCase());
  if (!choices)
    return { at, pending: isTask ? [...USUAL_UNREADY, "running", "started"] : USUAL_UNREADY, failed: USUAL_FAILED };
  const failed = choices.filter((choice) => FAILED.test(snake(choice)) && !choice.endsWith("ing"));
  const isPending = (choice: string): boolean =>
    isTask ? !SUCCEEDED.test(snake(choice)) : UNREADY.test(snake(choice));
  return { at, pending: choices.filter((choice) => !failed.includes(choice) && isPending(choice)), failed };
}

interface Poll {
  readonly operation: Operation;
  readonly noun: string;
  readonly shape: Shape | undefined;
  readonly envelope: readonly string[];
  readonly states: States;
}

/** The reads of tasks that `change` could poll, since it has all their other parameters. The nearest comes first. */
function pollsFor(change: Operation, routes: Routes, own: Operation | undefined): Poll[] {
  const known = nounsOfParameters(segmentsOf(change.path));
  const mine = segmentsOf(change.path);
  const shared = ({ operation }: Poll): number =>
    segmentsOf(operation.path).findIndex((segment, at) => segment !== mine[at]);
  const polls = routes.all.flatMap(({ segments, operations: { get } }): Poll[] => {
    const noun = TASK.exec(nounOf(segments))?.[1];
    if (!noun || !get?.path || isBroken(get) || !get.reply || get === own || tailLength(segments) !== 1) return [];
    const parents = nounsOfParameters(segments).slice(0, -1);
    if (!parents.every((parent, at) => parent === known[at]) || String(get.servers) !== String(change.servers))
      return [];
    // Such as /images/actions/{id}, for a server.
    if (segments.slice(0, -2).some((segment, at) => segment !== mine[at])) return [];
    const envelope = envelopeOf(get.reply.shape, noun);
    const shape = shapeAt(get.reply.shape, envelope);
    const states = statesOf(shape, envelope, true);
    return states ? [{ operation: get, noun, shape, envelope, states }] : [];
  });
  return polls.toSorted(
    (a, b) => a.operation.path.split("{").length - b.operation.path.split("{").length || shared(b) - shared(a),
  );
}

/** Where the first reply has the id of a task of this kind. */
function taskIdIn(reply: Shape | undefined, poll: Poll, mayBeTask: boolean): string[] | undefined {
  const members = membersOf(reply);
  const idOf = (shape: Shape | undefined): string | undefined =>
    findKey(membersOf(shape).keys(), [`${poll.noun}_id`, "id", "uuid", "name"]);
  const holder = findKey(members.keys(), [poll.noun]);
  const inner = holder === undefined ? undefined : idOf(members.get(holder));
  if (holder !== undefined && inner !== undefined) return [holder, inner];
  if (!mayBeTask) return undefined;
  const named = findKey(members.keys(), [`${poll.noun}_id`]);
  if (named !== undefined) return [named];
  const envelope = reply ? envelopeOf(reply, poll.noun) : [];
  const whole = shapeAt(reply, envelope);
  const isTask = [...membersOf(whole).keys()].every((key) => membersOf(poll.shape).has(key));
  const id = idOf(whole);
  return isTask && id !== undefined ? [...envelope, id] : undefined;
}

export interface TaskSearch {
  readonly routes: Routes;
  /** The object's own read, and what it returns. */
  readonly read: Operation | undefined;
  readonly object: Shape | undefined;
  /** The attributes for the parameters of the change's path. */
  readonly keys: readonly string[];
}

export function taskOf(change: Operation, { routes, read, object, keys }: TaskSearch): Task | undefined {
  const reply = change.reply?.shape;
  const accepts = change.statuses.includes("202");
  const isObject = reply !== undefined && Boolean(object?.identity) && reply.identity === object?.identity;
  const polls = pollsFor(change, routes, read);
  const task = (poll: Poll, id: string[] | undefined): Task => {
    const parents = keys.slice(0, parametersIn(poll.operation.path).length - 1);
    return {
      poll: poll.operation,
      path: withParameters(poll.operation.path, [...parents, "task"]),
      id,
      states: poll.states,
    };
  };
  for (const poll of isObject ? [] : polls) {
    const id = taskIdIn(reply, poll, accepts);
    if (id) return task(poll, id);
  }
  const isLocated = accepts && !isObject && change.replyHeaders.some((name) => /location$/.test(name));
  return polls[0] && isLocated ? task(polls[0], undefined) : undefined;
}

/** Where a task says which object it has made. */
export function idOfTask(create: Operation, task: Task, noun: string): IdSource | undefined {
  const owners = [noun, "resource", "target", "entity", "object", "result", "response"];
  const search = (shape: Shape | undefined, isUrl: boolean): string[] | undefined => {
    const members = membersOf(shape);
    const scalars = [...members].filter(([, member]) => isScalar(member)).map(([key]) => key);
    const endings = isUrl ? ["_url", "_uri", "_location", "_link", "_href", ""] : ["_id", "_uuid"];
    const flat = findKey(
      scalars,
      owners.flatMap((owner) => endings.map((ending) => owner + ending)),
    );
    if (flat !== undefined || isUrl) return flat === undefined ? undefined : [flat];
    for (const owner of owners) {
      const holder = findKey(members.keys(), [owner]) ?? "";
      const id = findKey(membersOf(members.get(holder)).keys(), [`${noun}_id`, "id", "uuid"]);
      if (id !== undefined) return [holder, id];
    }
    return undefined;
  };
  const under = (shape: Shape | undefined, envelope: readonly string[], isUrl: boolean): string[] | undefined => {
    const inner = search(shapeAt(shape, envelope), isUrl);
    return inner ? [...envelope, ...inner] : search(shape, isUrl);
  };
  for (const isUrl of [false, true]) {
    const early = under(create.reply?.shape, task.id?.slice(0, -1) ?? [], isUrl);
    const late = under(task.poll.reply?.shape, task.states.at.slice(0, -1), isUrl);
    if (early ?? late) return { from: "task", early, late, isUrl };
  }
  return undefined;
}
