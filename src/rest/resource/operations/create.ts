/** A create looks first, checkpoints the object as soon as it has a name, and counts only once a read has found it. */
import type { Handler } from "../../../provider/block.ts";
import { ProviderError } from "../../../provider/errors.ts";
import { resultsFromRead } from "../../../provider/options/internals.ts";
import { dataAt } from "../../place.ts";
import { buildUrl, describeUrl } from "../../url.ts";
import type { Routed } from "../blueprint.ts";
import { envelopeAdvice, objectIn, taken, usablePart, withEarlierValues } from "../objects/from-reply.ts";
import { echoesPlan, missingKeys, nameBesideObject, nameInTask, nameInUrl } from "../objects/new-name.ts";
import { noteConfirmed, noteDeletion, noteEchoedParents, notePendingName } from "../objects/notes.ts";
import { anotherObject, contradictionOfNew } from "../objects/same-object.ts";
import type { Step } from "../options.ts";
import { valuesInUrl } from "../route.ts";
import { isSet, type Look, type Reply, type RoutedRequest, type Run, urlOf, type Values } from "../run.ts";
import { longWait, pollFor } from "../waits/poll.ts";
import { ACCEPTED, awaitObject, awaitTask, type Task, taskOf, WorkFailedError } from "../waits/wait.ts";
import { claimName, noteTakenOver, onceNameIsFree } from "./free-name.ts";
import { isDueFor, makingStep } from "./members.ts";
import { Current } from "./preconditions.ts";
import { StepRequest } from "./request.ts";
import { Writes } from "./writes.ts";

/** An id from a 202 that may be a task's is tried for this many times the lag. */
const PATIENCE_FOR_A_GUESS = 3;

export async function create(run: Run): Promise<unknown> {
  const { create: operation } = run.blueprint;
  using _claim = await claimName(run);
  // The plan of a replacement may carry over the private data of the object that it replaces.
  notePendingName(run, undefined);
  noteDeletion(run, undefined);
  noteEchoedParents(run, undefined);
  noteConfirmed(run, false);

  const creation = new Creation(run);
  const found =
    typeof operation === "function" ? await creation.byHandler(operation) : await creation.bySteps(operation);
  if (run.blueprint.singleton) noteTakenOver(run);
  const result = Object(withEarlierValues(run.resource.root, run.values, found));
  resultsFromRead.add(result);
  return result;
}

class Creation {
  /** What the API has said of the object, as opposed to what the plan says. */
  #returned: Values = {};
  #checkpointed: Values | undefined;
  /** How long the object may take to appear. */
  #patience: number;
  /** Whether its name is only a guess, which state must not get before a read has borne it out. */
  #isGuess = false;

  constructor(readonly run: Run) {
    this.#patience = run.blueprint.lag;
  }

  async byHandler(handler: Handler): Promise<Values> {
    const { run } = this;
    const checkpoint = (values: Values): void => {
      this.#learn(values);
      run.context.checkpoint?.(values);
    };
    const result = await run.callHandler("create", handler, { ...run.context, checkpoint });
    this.#learn(Object(result));
    this.#requireName(result);
    return (await this.#confirm()).object;
  }

  async bySteps(steps: readonly Routed<Step>[]): Promise<Values> {
    const { run } = this;
    const isDue = (step: Routed<Step>): boolean => isDueFor(run, step, steps, run.context.plan ?? {});
    const making = makingStep(steps);
    const position = making ? steps.indexOf(making) : 0;

    for (const step of steps.slice(0, position)) {
      if (!isDue(step)) continue;
      const reply = await run.send(step, new StepRequest(run, step, steps).options());
      const task = taskOf(run, step, reply);
      const last = task && (await awaitTask(run, task, step.wait, false));
      if (last) run.replies.unshift(last);
    }

    const made = making && (await this.#make(making, steps));
    const current = await this.#confirm();
    if (making?.wait && made) {
      // The object's own status, and a route that needs the object's name, can be polled only now.
      const lateTask = made.task ? undefined : taskOf(run, making, made.reply);
      if (lateTask) await awaitTask(run, lateTask, making.wait, false);
      if (making.wait.call === undefined) await awaitObject(run, making.wait, false);
      await current.refresh();
    }

    const later = steps.slice(position + 1).filter(isDue);
    if (later.length === 0) return current.object;
    const writes = new Writes(current);
    for (const step of later) await writes.send(step, steps);
    return writes.settled();
  }

  async #make(step: Routed<Step>, steps: readonly Routed<Step>[]): Promise<{ reply: Reply; task: Task | undefined }> {
    const { run } = this;
    const options = new StepRequest(run, step, steps).options();
    // Where the API chooses the name, even a PUT makes another object each time.
    const idempotent = missingKeys(run).length > 0 ? false : undefined;
    const reply = await onceNameIsFree(run, () => run.send(step, { ...options, idempotent, witness: false }));
    warnIfRedirected(run, step, reply);
    const task = taskOf(run, step, reply);
    const object =
      step.at === false
        ? undefined
        : objectIn(dataAt(reply.body, step.at ?? run.blueprint.at), step.take, reply.headers);

    if (task || reply.status === ACCEPTED) await this.#followAccepted(step, reply, object, task);
    else this.#learn(object ?? {});
    if (missingKeys(run).length > 0) this.#learn(nameBesideObject(run, reply));
    this.#requireName(reply.body, `${step.route.method} ${urlOf(reply)} answered ${reply.status}`);
    return { reply, task };
  }

  /** The body of a 202 may be the object or a task, and both have an `id`. */
  async #followAccepted(step: Routed<Step>, reply: Reply, object: Values = {}, task: Task | undefined): Promise<void> {
    const { run } = this;
    const taskParts = task ? [...Object.values(task.path), ...task.route.path.split(/[/?=&]/)] : [];
    const taskAddress = taskParts.map((part) => String(part));
    const hasTasksId = missingKeys(run).some((key) => taskAddress.includes(String(dataAt(object, key))));
    const isObject = typeof step.at === "string" || (echoesPlan(run, object) && !hasTasksId);

    this.#learn(isObject ? object : taken(step.take, reply.body, reply.headers));
    this.#learn(nameBesideObject(run, { ...reply, body: undefined }));
    this.#learn(nameInTask(run, reply));
    if (missingKeys(run).length === 0) this.#checkpoint();

    if (!task) {
      this.#isGuess = missingKeys(run).length > 0;
      this.#patience = this.#isGuess ? PATIENCE_FOR_A_GUESS * run.blueprint.lag : longWait(run);
      if (this.#isGuess) run.values = { ...run.values, ...pick(object, missingKeys(run)) };
      return;
    }

    const last = await awaitTask(run, task, step.wait, false).catch((error: unknown) => this.#afterTaskFailed(error));
    if (!last) return;
    run.replies.unshift(last);
    this.#learn(taken(step.wait?.take, last.body, last.headers));
    this.#learn(nameInTask(run, last));
    this.#learn(nameInUrl(run, last.url, last.url));
  }

  /** A task that has failed may have made nothing. Its name must then not stay in state, for somebody else to take. */
  async #afterTaskFailed(error: unknown): Promise<never> {
    const { run } = this;
    if (error instanceof WorkFailedError && missingKeys(run).length === 0) {
      const isAbsent = await run.look().then(
        (found) => found === null,
        () => false,
      );
      if (isAbsent) run.resource.retractCheckpoints?.();
    }
    throw error;
  }

  #learn(object: Values): void {
    if (!Object.values(object).some(isSet)) return;
    const usable = usablePart(this.run, object);
    this.#returned = { ...this.#returned, ...pick(usable, Object.keys(object)) };
    this.run.values = { ...this.run.values, ...usable };
  }

  #checkpoint(): void {
    const known = { ...pick(this.run.values, this.run.blueprint.namingKeys), ...this.#returned };
    // The read after a create seldom adds anything, and a checkpoint costs as much as a result.
    if (Bun.deepEquals(known, this.#checkpointed)) return;
    this.#checkpointed = known;
    this.run.context.checkpoint?.(usablePart(this.run, known));
  }

  /** Checkpoints the object, which by now exists, and fails if nothing names it. */
  #requireName(body: unknown, answer = "The handler answered"): void {
    const { run } = this;
    const missing = missingKeys(run);
    if (!this.#isGuess || missing.length > 0) this.#checkpoint();
    if (missing.length === 0) return;
    const advice =
      envelopeAdvice(run, body) || "\n\nTo mend the provider: say where the reply has it, with the step's `take`.";
    throw new ProviderError(`The API did not say the new object's ${missing.join(" and ")}`, {
      detail: `${answer} with ${run.show(body)}. The object has probably been made: import or delete it.${advice}`,
    });
  }

  /** Reads the new object. Nothing more is written to its URL before that has shown it. */
  async #confirm(): Promise<Current> {
    const { run } = this;
    const look: Look = { trusting: true };
    const found = await pollFor(run, this.#patience, () => run.look(look));
    if (!found) throw this.#notFound();

    // Under `rewrites` a text may come back as anything, so only those that the API has given already say much.
    const trusted = run.resource.rewrites && !this.#isGuess ? this.#returned : run.values;
    const key = contradictionOfNew(run, run.values, found, trusted);
    if (key !== undefined) {
      // Kept in state under this name, the other object would be deleted by the next apply.
      run.resource.retractCheckpoints?.();
      throw anotherObject(run, key, run.values, found);
    }

    noteConfirmed(run, true);
    this.#learn(pick(found, run.blueprint.namingKeys));
    this.#checkpoint();
    return new Current(run, found, look.reply?.headers.get("etag") ?? undefined);
  }

  #notFound(): ProviderError {
    const { run } = this;
    const { read } = run.blueprint;
    const where = typeof read === "function" ? "`read`" : `${read.route.method} ${filledPath(run, read)}`;
    const slashes = run.blueprint.namingKeys.some((key) => String(dataAt(run.values, key)).includes("/"));
    const advice = slashes
      ? "if the API wants the slashes of that name as they are, write {+name} in the routes."
      : "check the route of `read`. If the API needs longer, raise `lag`.";
    return new ProviderError("The new object cannot be read", {
      detail: `The API accepted the ${run.describe()}, but ${where} does not find it. It may exist.\n\nTo mend the provider: ${advice}`,
    });
  }
}

/** A 303 leads to the new object in some APIs, and in others to one that had the name already. */
function warnIfRedirected(run: Run, step: Routed<Step>, reply: Reply): void {
  const { objectRoute } = run.blueprint;
  const isAtObjectUrl =
    objectRoute !== undefined &&
    objectRoute.placeholders.length > 0 &&
    valuesInUrl(objectRoute, reply.url) !== undefined;
  if (!isAtObjectUrl || valuesInUrl(step.route, reply.url) !== undefined) return;
  const detail =
    `The API answered the create with a redirect to ${urlOf(reply)}. If that object was there before, take it out ` +
    "with `terraform state rm`, or a destroy will delete it.\n\nTo mend the provider: look first, with `existing`.";
  run.context.diagnostics.warn("The object may be somebody else's", { detail });
}

function pick(object: Values, keys: readonly string[]): Values {
  return Object.fromEntries(keys.filter((key) => object[key] !== undefined).map((key) => [key, object[key]]));
}

function filledPath(run: Run, request: RoutedRequest): string {
  const origin = "http://api";
  return describeUrl(buildUrl(new URL(origin), request.route.path, { path: run.pathOf(request) })).replace(origin, "");
}
