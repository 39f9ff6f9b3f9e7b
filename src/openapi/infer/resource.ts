/** Works out one resource from the operations that belong to it. */
import { Guesses } from "../attributes/guesses.ts";
import { opening } from "../attributes/prose.ts";
import { givenBy } from "../attributes/types.ts";
import { findKey, snake, wordsOf } from "../attributes/words.ts";
import { Unusable } from "../read/document.ts";
import type { Operation } from "../read/operations.ts";
import { isScalar, membersOf, type Shape } from "../read/shape.ts";
import { bodyOf, chooseUpdate, type Taken, takenByOperation, usable } from "./bodies.ts";
import type { Candidate } from "./candidates.ts";
import { foldedKeys, itemsIn } from "./envelopes.ts";
import { topFields } from "./fields.ts";
import { idSourceOf } from "./id-source.ts";
import { covers, type Listed, listedBy } from "./list.ts";
import { type Replied, repliedBy, type Surroundings, spoken } from "./lookup.ts";
import { keysUsedBy, Members, ownCount } from "./members.ts";
import type { Body, Change, IdSource, List, Resource } from "./model.ts";
import { pagingOf } from "./paging.ts";
import { statesOf, taskOf } from "./polling.ts";
import { type Entry, parametersIn } from "./routes.ts";

/** What a create's reply says of the request, and not of the object. */
const ACKNOWLEDGES = /^(?:ok|success|status|status_code|code|message|msg|error|result|request_id|trace_id|timestamp)$/;

class Inference {
  readonly guesses = new Guesses();
  readonly noun: string;
  readonly members: Members;
  readonly read: Operation | undefined;
  readonly listed: Listed | undefined;
  readonly replied: Replied;
  readonly taken: Taken | undefined;
  /** The object as reads give it. */
  readonly object: Shape | undefined;

  constructor(
    readonly name: string,
    readonly candidate: Candidate,
    readonly create: Operation,
    readonly surroundings: Surroundings,
  ) {
    this.noun = candidate.words.at(-1) ?? name;
    this.members = new Members(this.noun);
    this.read = candidate.read && usable(candidate.read);
    this.listed = listedBy(candidate.list, this.noun);
    if (!this.read && !this.listed) throw new Unusable("nothing reads or lists what it creates");
    const sent = takenByOperation(create, this.noun, undefined)?.shape;
    this.replied = repliedBy(this.read, this.noun, foldedKeys(sent, this.listed?.shape));
    const described = this.read ? this.replied.shape : this.listed?.shape;
    if (this.read?.reply && !described && !/object|any/.test(this.read.reply.shape.kind)) {
      throw new Unusable(`${this.read.label} returns no object`);
    }
    this.object = described ?? repliedBy(create, this.noun, foldedKeys(sent)).shape ?? sent;
    if (!described) this.guesses.add("The read's reply is not described, and is taken to be like the create's");
    this.taken = takenByOperation(create, this.noun, this.object);
    if (this.taken?.isBorrowed)
      this.guesses.add("The create's body is not described, and is taken to be like the object");
    if (this.taken && membersOf(this.taken.shape).size === 0)
      throw new Unusable(`the body of ${create.label} has no named members`);
    const isUnrelated = this.taken && foldedKeys(this.taken.shape).isDisjointFrom(foldedKeys(this.object));
    if (isUnrelated && this.object && (!candidate.delete || itemsIn(this.object))) {
      throw new Unusable(
        `${(this.read ?? this.listed?.operation)?.label} returns nothing of what ${create.label} takes`,
      );
    }
    if (this.taken?.shape.kind === "choice")
      this.guesses.add("The create takes one of several objects, whose members all stand side by side");
    if (this.replied.envelope.length > 0)
      this.guesses.add("The object is inside its reply, under", this.replied.envelope.join("."));
  }

  change(operation: Operation, body: Body | undefined): Change & Replied {
    const request = this.members.request(operation, this.surroundings.credentials);
    const { routes } = this.surroundings;
    const task = taskOf(operation, { routes, read: this.read, object: this.object, keys: parametersIn(request.path) });
    const { envelope, shape: replied } = repliedBy(operation, this.noun, foldedKeys(this.object));
    // A reply that is the task has an id and a status, but not the object's.
    const isTask = task !== undefined && (envelope.length === 0 || task.id?.[0] === envelope[0]);
    const shape = isTask ? undefined : replied;
    const delayed = operation.statuses.includes("202") && !task;
    const returns = !shape ? "nothing" : covers(shape, this.object) ? "whole" : "part";
    if (task) this.guesses.add(`Waits for a task, at ${task.poll.label}, after`, operation.label);
    if (delayed) this.guesses.add("Polls the object after a 202 from", operation.label);
    return { ...request, body, envelope, shape, returns, task, delayed };
  }

  /** An update at the collection's path names its object in the body. */
  updateOf([operation, taken]: [Operation, Taken], ownKeys: readonly string[]): Change | undefined {
    const inPath = this.members.keysOfPath(operation);
    const all = [...membersOf(taken.shape).keys()];
    const named = ownKeys
      .filter((key) => !inPath.includes(key))
      .map((key): [string, string] => [key, findKey(all, [key]) ?? ""]);
    if (named.some(([, name]) => !name)) return undefined;
    const body = bodyOf(taken, new Map([...named, ...this.members.addRequest("update", taken.shape)]));
    if (this.candidate.updates.length > 1) this.guesses.add(`Of its updates, ${operation.label} is used`);
    return this.change(
      operation,
      body && { ...body, required: [...new Set([...named.map(([key]) => key), ...body.required])] },
    );
  }

  listOf(keys: readonly string[], ownKeys: readonly string[]): List | undefined {
    const { listed, read, members } = this;
    if (!listed || ownKeys.length === 0) return undefined;
    const refuse = (why: string): undefined => {
      if (!read) throw new Unusable(`nothing reads one object, and ${why}`);
      this.guesses.add(`No readAll, since ${why}`);
      return undefined;
    };
    const { operation, items, shape } = listed;
    // What a short list lacks is still read, if there is a read. Otherwise it would pass for gone.
    const paging = pagingOf(operation, items, ownKeys[0] ?? "id") ?? (read && {});
    if (!paging) return refuse("the paging of its list is not understood");
    if (!covers(shape, this.object)) return refuse("its list gives less than a read");
    if (!ownKeys.every((key) => membersOf(shape).has(key)))
      return refuse("its list does not name the objects as the path does");
    const request = members.tentatively(() => members.request(operation, this.surroundings.credentials));
    const within = keysUsedBy(request);
    if (!within.every((key) => keys.includes(key)))
      return refuse("its list needs a parameter that the object does not have");
    if (!read) this.guesses.add("Is read by a search of its list");
    return { ...request, envelope: items, paging, within };
  }

  /** Adds the members that only the create's reply has, and gives those in the object and those beside it. */
  toldOnce(
    { operation, envelope, shape, task }: Change & Replied,
    idSource: IdSource,
  ): [inside: string[], beside: string[]] {
    const ids = idSource.from === "reply" ? [...idSource.members.values()] : [];
    const add = (from: Shape | undefined): string[] =>
      [...givenBy(from)].flatMap(([key, reply]) => {
        const isKnown =
          findKey(this.members.all.keys(), [key]) !== undefined || ids.includes(key) || key === task?.id?.[0];
        if (isKnown || !isScalar(reply) || ACKNOWLEDGES.test(snake(key)) || key === "__proto__") return [];
        this.members.all.set(key, { reply, required: false });
        this.guesses.add("Kept from the create's reply, since reads lack it", key);
        return key;
      });
    return [add(shape), shape && envelope.length > 0 ? add(operation.reply?.shape) : []];
  }
}

export function resourceOf(name: string, candidate: Candidate, entry: Entry, surroundings: Surroundings): Resource {
  const inference = new Inference(name, candidate, usable(entry), surroundings);
  const { members, guesses, object, taken, noun } = inference;
  const remove = candidate.delete && usable(candidate.delete);
  members.addReply(object);
  const createBody = bodyOf(taken, members.addRequest("create", taken?.shape));
  if (candidate.id !== undefined && !members.all.has(candidate.id)) {
    throw new Unusable(`it has no member ${JSON.stringify(candidate.id)}, which its settings give as the id`);
  }

  const item = inference.read ?? remove ?? inference.create;
  const pathKeys = members.keysOfPath(item, true, candidate.id);
  const ownKeys = pathKeys.slice(pathKeys.length - ownCount(item, candidate.id));
  const read = inference.read && {
    ...members.request(inference.read, surroundings.credentials),
    envelope: inference.replied.envelope,
  };
  const keys = read ? keysUsedBy(read) : pathKeys;
  const filled = ownKeys.map((key, at) => ({ key, parameter: parametersIn(item.path).at(at - ownKeys.length) ?? "" }));
  for (const { key, parameter } of filled.filter((one) => one.key !== one.parameter)) {
    guesses.add(`The path's {${parameter}} is the member ${key}`);
  }
  // A wrong id would make each refresh forget the object, so a create that has to guess tries its guess.
  const isDoubtful = filled.some(({ key, parameter }) => wordsOf(key).at(-1) !== wordsOf(parameter).at(-1));
  const made = inference.change(inference.create, createBody);
  const create: typeof made = isDoubtful && made.returns === "whole" ? { ...made, returns: "part" } : made;
  const given = keysUsedBy(create);
  const open = ownKeys.filter((key) => !given.includes(key) && !members.all.get(key)?.required);
  const idSource = idSourceOf(create, open, members);
  if (idSource.from === "anywhere")
    guesses.add("The new object's id is looked for in the reply and in its Location header");
  const chosen = chooseUpdate(candidate.updates, noun, taken?.shape ?? object);
  const update = chosen && inference.updateOf(chosen, ownKeys);
  if (!update && !remove) throw new Unusable("what it creates can be neither changed nor deleted");
  if (!update) guesses.add("It has no update, so every change replaces it");
  if (!remove) guesses.add("It has no delete, so a destroy only takes it out of state");
  const deletion = remove && inference.change(remove, undefined);
  const list = inference.listOf(keys, ownKeys);
  if (!read && !list) throw new Unusable("nothing reads what it creates");

  const [inside, besides] = inference.toldOnce(create, idSource);
  const roles = {
    name,
    keys,
    assigned: idSource.from === "plan" ? [] : open,
    changeable: [...members.parameters.keys()].filter((key) => !given.includes(key)),
    toldOnce: [...inside, ...besides],
    hasUpdate: update !== undefined,
    isAdopted: !remove,
  };
  const fields = topFields(members, roles, guesses);
  if (fields.length === 0) throw new Unusable("the document describes none of its members");
  const states = statesOf(object, [], false);
  const { method, statuses, deprecated } = create.operation;
  const tellsAbsence = statuses.includes("201") || Boolean(read?.operation.statuses.includes("404"));
  return {
    name,
    description: [`Manages one ${spoken(name)}.`, opening(object?.description)].filter(Boolean).join("\n\n"),
    deprecated,
    fields,
    keys,
    ownKeys,
    create,
    idSource,
    read,
    list,
    update,
    delete: deletion,
    // A status that users set says nothing of progress.
    states: fields.some(({ key, presence }) => key === states?.at[0] && presence !== "computed" && presence !== "open")
      ? undefined
      : states,
    besides,
    overwrites:
      method === "put" && ownKeys.length > 0 && idSource.from === "plan" && remove !== undefined && tellsAbsence,
    guesses,
  };
}
