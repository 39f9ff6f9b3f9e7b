/** The writes to an object that exists: each is checkpointed, and at the end a read must show them all. */

import type { Handler } from "../../../provider/block.ts";
import { ProviderError } from "../../../provider/errors.ts";
import { isMask } from "../../../schema/compare/masks.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { dataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import { isReadable, isSameValue, triggersOf } from "../objects/attributes.ts";
import { objectIn, taken, usablePart } from "../objects/from-reply.ts";
import { isIdFixed } from "../objects/id.ts";
import { hasSameId, refuseAnotherObject } from "../objects/same-object.ts";
import type { Step, Wait } from "../options.ts";
import { topKey } from "../route.ts";
import { isSet, type Reply, type Run, type Values } from "../run.ts";
import { pollUntil } from "../waits/poll.ts";
import { isAmong } from "../waits/statuses.ts";
import { ACCEPTED, awaitObject, awaitTask, taskOf } from "../waits/wait.ts";
import { carriedKeys } from "./members.ts";
import { type Current, sendToObject } from "./preconditions.ts";

/** A 202 without a task may take this many times the lag to show. */
const PATIENCE_FOR_ACCEPTED = 6;

export class Writes {
  readonly run: Run;
  /** The object before any of them. */
  readonly #before: Values;
  /** The attributes that have been sent with a new value. */
  readonly #sent = new Set<string>();
  /** What the replies have said of the object. */
  returned: Values = {};
  hasWritten = false;
  /** While a new name has been sent and no reply has shown it: the values with the old name. */
  #beforeRename: Values | undefined;
  #patience: number;

  constructor(readonly current: Current) {
    this.run = current.run;
    this.#before = current.object;
    this.#patience = this.run.blueprint.lag;
  }

  async send(step: Routed<Step>, steps: readonly Routed<Step>[]): Promise<void> {
    const { run } = this;
    // Nothing is written to a new name before a read has found the object there.
    if (this.#beforeRename) await this.settled();
    const reply = await sendToObject(this.current, step, steps, { witness: false });
    this.hasWritten = true;
    const task = taskOf(run, step, reply);
    const object = this.#objectIn(step, reply, task !== undefined);
    const keys = carriedKeys(run, step, steps);
    this.#takeName(keys, object);

    if (task) {
      const last = await awaitTask(run, task, step.wait, false);
      if (last) this.#takeName([], taken(step.wait?.take, last.body, last.headers));
    } else if (reply.status === ACCEPTED) {
      this.#patience = PATIENCE_FOR_ACCEPTED * run.blueprint.lag;
    }
    const objectWait = step.wait?.call === undefined ? step.wait : undefined;
    if (objectWait) await awaitObject(run, objectWait, false);
    this.#record([...keys, ...(step.when ?? [])], object);
    // The status of success may have been the one from before the write, so the wait goes on until the write shows.
    if (objectWait) await this.settled(objectWait);
  }

  async byHandler(handler: Handler): Promise<void> {
    const { run } = this;
    const result = await run.callHandler("update", handler);
    const keys = run.members.filter(({ configurable }) => configurable).map(({ key }) => key);
    this.#takeName(keys, Object(result));
    this.#record(keys, Object(result));
  }

  /** An action, such as a move, may answer with a record of its own. Only a reply at the object's URL is the object. */
  #objectIn(step: Routed<Step>, reply: Reply, hasTask: boolean): Values {
    const { run } = this;
    const data = step.at === false ? undefined : dataAt(reply.body, step.at ?? run.blueprint.at);
    const object = objectIn(data, step.take, reply.headers) ?? {};
    const sameId = hasSameId(run, run.values, object);
    const isAtObjectUrl = step.route.path === run.blueprint.objectRoute?.path && !hasTask && reply.status !== ACCEPTED;
    const isObject = typeof step.at === "string" || (isAtObjectUrl && (sameId !== false || !isIdFixed(run)));
    return isObject ? object : taken(step.take, data ?? reply.body, reply.headers);
  }

  /** From here on, paths take the name that the object has now. */
  #takeName(sentKeys: readonly string[], object: Values): void {
    const { run } = this;
    const shown = usablePart(run, pickNames(run, object));
    const { plan = {}, changes } = run.context;
    for (const key of new Set(run.blueprint.namingKeys.map(topKey))) {
      const isRenamed = sentKeys.includes(key) && Boolean(changes?.has(key));
      const isOwn = run.blueprint.ownKeys.map(topKey).includes(key);
      if (isOwn && isSet(object[key]) && isSet(shown[key])) {
        run.values = { ...run.values, [key]: shown[key] };
        run.context.checkpoint?.({ [key]: shown[key] });
      } else if (isRenamed) {
        this.#beforeRename ??= run.values;
        run.values = { ...run.values, [key]: plan[key] };
      }
    }
  }

  /** If a later step fails, state keeps what this one has done. */
  #record(keys: readonly string[], object: Values): void {
    const { run } = this;
    const { plan = {}, changes } = run.context;
    const naming = run.blueprint.namingKeys.map(topKey);
    const triggers = keys.flatMap((key) => triggersOf(run.resource.root).get(key) ?? []);
    const changed = [...keys, ...triggers].filter((key) => (changes ? changes.has(key) : isSet(plan[key])));
    for (const key of changed) this.#sent.add(key);

    const planned = changed.filter((key) => !naming.includes(key)).map((key) => [key, plan[key]]);
    const shown = Object.entries(usablePart(run, object)).filter(([key]) => !naming.includes(key) && key in object);
    const news = Object.fromEntries([...planned, ...shown]);
    this.returned = { ...this.returned, ...Object.fromEntries(shown) };
    run.values = { ...run.values, ...news };
    run.context.checkpoint?.(news);
  }

  /** Reads until the writes show. After the lag it gives the object as it is, and the lifecycle reports what differs. */
  async settled(wait?: Wait): Promise<Values> {
    const { run } = this;
    let found: Values | null = null;
    await pollUntil(run, this.#patience, async () => {
      found = await run.look({ trusting: true });
      if (found && wait && !isAmong(dataAt(found, wait.status), wait.success))
        found = await awaitObject(run, wait, false);
      return found !== null && !this.#isStale(found);
    });

    if (found === null && this.#beforeRename) {
      // The API has not taken the new name. The result then says so, and state keeps the old one.
      run.values = { ...run.values, ...pickNames(run, this.#beforeRename) };
      found = await run.look({ trusting: true });
    }
    if (found === null) {
      const detail = `The API accepted the change, but a read no longer finds the ${run.describe()}. It stays in state.`;
      throw new ProviderError("The object cannot be read after its update", { detail });
    }

    refuseAnotherObject(run, run.values, found);
    if (this.#beforeRename) run.context.checkpoint?.(pickNames(run, { ...run.values, ...usablePart(run, found) }));
    this.#beforeRename = undefined;
    return this.#withLackingAsNull(found);
  }

  areShownBy(found: Values): boolean {
    return !this.#isStale(found);
  }

  get #sentMembers(): Attribute[] {
    return [...this.#sent].flatMap((key) => this.run.member(key) ?? []).filter(isReadable);
  }

  /** Whether a read still has a value from before the writes. */
  #isStale(found: Values): boolean {
    const { plan = {} } = this.run.context;
    return this.#sentMembers.some((member) => {
      const { key } = member;
      const value = found[key];
      if (plan[key] === undefined || !isSameValue(member, this.#before[key], value)) return false;
      if (value === undefined) return mustShow(member) && !isSameValue(member, plan[key], null);
      // A secret may look the same whatever it is.
      if (isSameValue(member, plan[key], value) || isMask(value) || (member.sensitive && !value)) return false;
      // The write's own reply has the same, so this is what the API makes of the new value.
      return !(this.run.resource.rewrites && key in this.returned && isSameValue(member, this.returned[key], value));
    });
  }

  /** Sets to null each sent member that the read lacks and should show. Left out, it would pass for having been applied. */
  #withLackingAsNull(found: Values): Values {
    const lacking = this.#sentMembers.filter((member) => found[member.key] === undefined && mustShow(member));
    return { ...found, ...Object.fromEntries(lacking.map(({ key }) => [key, null])) };
  }
}

/** Whether a read that lacks this attribute says that it is unset. */
function mustShow({ optional, spec, omits, sensitive }: Attribute): boolean {
  return optional && !spec.computed && spec.providerDefault === undefined && omits !== "anything" && !sensitive;
}

function pickNames({ blueprint }: Run, values: Values): Values {
  return Object.fromEntries(blueprint.namingKeys.map(topKey).map((key) => [key, values[key]]));
}
