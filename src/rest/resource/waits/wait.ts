/** Waits for what the API goes on doing after its reply. A wait ends well only on a sign of success. */
import { isBlank } from "../../../http/error-reply.ts";
import { isNotFound, ProviderError } from "../../../provider/errors.ts";
import { dataAt } from "../../place.ts";
import { type Routed, routed } from "../blueprint.ts";
import { echoesPlan } from "../objects/new-name.ts";
import type { Status, Step, Wait } from "../options.ts";
import { FROM_REPLY, valuesInUrl } from "../route.ts";
import { isSet, type Reply, type Request, type Run, type Values } from "../run.ts";
import { longWait, pollFor } from "./poll.ts";
import { endedBadly, FAILURE, holderOf, isAmong, SUCCESS, usualStatusPlace } from "./statuses.ts";

const TASK_HEADERS = ["azure-asyncoperation", "operation-location", "location", "content-location"];
const TASK_LINKS = [
  "status_url",
  "statusUrl",
  "task_url",
  "taskUrl",
  "selfLink",
  "href",
  "url",
  "links.self",
  "_links.self.href",
];

export const ACCEPTED = 202;

/** A request for the task that a reply has started. */
export interface Task extends Request {
  /** Filled in once, so that the task's own replies cannot lead elsewhere. */
  readonly path: Record<string, unknown>;
}

const isObjectsUrl = ({ blueprint: { home } }: Run, url: string): boolean =>
  home !== undefined && valuesInUrl(home, url) !== undefined;

/** The task to poll: the one that the step's `wait` describes, or else the one that a 202 points to. */
export function taskOf(run: Run, { wait }: Routed<Step>, reply: Reply): Task | undefined {
  if (wait?.call !== undefined) {
    const request = routed({ ...wait, call: wait.call });
    const path = run.pathOf(request);
    // A reply need not name a task, if the work is done already.
    const namesTask = Object.values(path).every(isSet) && !isObjectsOwnId(run, request, reply);
    if (namesTask) return { ...request, path };
  }
  if (reply.status !== ACCEPTED) return undefined;

  const links = [
    ...TASK_HEADERS.map((name) => reply.headers.get(name)),
    ...TASK_LINKS.map((place) => ownLink(run, reply, place)),
  ];
  const urls = links.flatMap((link) => (typeof link === "string" && URL.parse(link, reply.url)?.href) || []);
  const url = urls.find((href) => href.startsWith("http") && !isObjectsUrl(run, href));
  if (url === undefined) return undefined;
  const path = url.replace(/[{}]/g, encodeURIComponent);
  return { route: { method: "GET", path, placeholders: [] }, path: {} };
}

/** Where the work is done at once, the reply is the object, and `{reply.id}` would take the object's id for a task's. */
function isObjectsOwnId(run: Run, { route }: Request, { status, body }: Reply): boolean {
  const isByOwnKey = run.blueprint.ownKeys.some((key) => route.placeholders.includes(FROM_REPLY + key));
  return isByOwnKey && status !== ACCEPTED && echoesPlan(run, Object(body));
}

/** A link in the body counts only on the API's own origin, and not under a key that is an attribute, like a hook's `url`. */
function ownLink(run: Run, { body, url }: Reply, place: string): unknown {
  const link = dataAt(body, place);
  const isOwn = typeof link === "string" && URL.parse(link, url)?.origin === new URL(url).origin;
  return isOwn && !run.member(place) && usualStatusPlace(body) !== undefined ? link : undefined;
}

/** Polls a task until it has succeeded, and gives its last reply. `mayVanish` is for work that a read will confirm. */
export async function awaitTask(
  run: Run,
  task: Task,
  wait: Wait | undefined,
  mayVanish: boolean,
): Promise<Reply | undefined> {
  const watch = new StatusWatch(run, `the task at ${describeTask(task)}`);
  const address = { ...run.addressOf(task), path: task.path, witness: false };
  const start = performance.now();

  const { last } = await watch.until(async () => {
    let reply: Reply;
    try {
      reply = await run.client.request("GET", task.route.path, address);
    } catch (error) {
      if (!isNotFound(error)) throw error;
      if (mayVanish) return { last: undefined };
      if (performance.now() - start < run.blueprint.lag) return undefined;
      // As it is, this error would pass for the object's being gone.
      throw new ProviderError("The API does not know its task", {
        detail: "Check whether the work was done.",
        cause: error,
      });
    }
    return hasSucceeded(run, watch, reply, wait) ? { last: reply } : undefined;
  });
  return last;
}

function describeTask({ route, path }: Task): string {
  const [filled = ""] = route.path.replace(/\{\+?([^{}]+)\}/g, (_, name: string) => String(path[name])).split("?");
  return filled;
}

function hasSucceeded(run: Run, watch: StatusWatch, reply: Reply, wait: Wait | undefined): boolean {
  // A task that is done may redirect to the object that it has made.
  if (wait?.call === undefined && isObjectsUrl(run, reply.url)) return true;

  const place = wait?.call === undefined ? usualStatusPlace(reply.body) : wait.status;
  if (place === undefined) {
    // With no word in the body, the status of the reply is the word.
    if (endedBadly(reply.body)) throw watch.failure(reply.body);
    return reply.status !== ACCEPTED && isBlank(reply.body);
  }
  const known = wait?.call === undefined ? { success: SUCCESS } : wait;
  if (!watch.isSuccess(reply.body, { ...known, status: place })) return false;
  if (endedBadly(holderOf(reply.body, place))) throw watch.failure(reply.body);
  return true;
}

/** Polls the object itself until its status is one of success, and gives it. `goneWillDo` is for a delete. */
export async function awaitObject(run: Run, wait: Wait, goneWillDo: boolean): Promise<Values | null> {
  const watch = new StatusWatch(run, `the ${run.describe()}`);
  const { object } = await watch.until(async () => {
    const object = await run.look({ trusting: true });
    const isDone = object === null ? goneWillDo : watch.isSuccess(object, wait);
    return isDone ? { object } : undefined;
  });
  return object;
}

/** The API has said that its work is over, and that it failed. After any other error it may still be going on. */
export class WorkFailedError extends ProviderError {}

/** Remembers the last status that it has seen, so that a failure or a timeout can name it. */
export class StatusWatch {
  #status: unknown;

  constructor(
    readonly run: Run,
    readonly subject: string,
  ) {}

  /** Throws on a status of failure. */
  isSuccess(body: unknown, { status: place, success, failure = FAILURE }: { status: string } & Verdicts): boolean {
    this.#status = dataAt(body, place);
    if (isAmong(this.#status, success)) return true;
    if (isAmong(this.#status, failure)) throw this.failure(body);
    return false;
  }

  /** Notes the status of an object that is being waited for by another sign. */
  saw(object: unknown): void {
    const place = usualStatusPlace(object);
    if (place !== undefined) this.#status = dataAt(object, place);
  }

  get #lastStatus(): string {
    return isSet(this.#status) ? `Its last status was ${this.run.show(this.#status)}.` : "It gave no status.";
  }

  failure(body: unknown): ProviderError {
    const status = isSet(this.#status) ? `, with the status ${this.run.show(this.#status)}` : "";
    return new WorkFailedError(`The API reports that the work failed${status}`, {
      detail: `Of ${this.subject} it says: ${this.run.show(body)}`,
    });
  }

  async until<T>(attempt: () => Promise<T | undefined>): Promise<T> {
    const { signal } = this.run.context;
    try {
      const result = await pollFor(this.run, longWait(this.run), attempt);
      if (result !== undefined) return result;
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    const reason: ProviderError | undefined = signal.aborted ? signal.reason : undefined;
    const advice = reason?.detail ?? "To mend the provider: for longer work, give the resource `timeouts`.";
    throw new ProviderError(`${reason?.message ?? "Timed out"} while waiting for ${this.subject}`, {
      detail: `${this.#lastStatus}\n\n${advice}`,
      code: reason?.code ?? "deadline_exceeded",
    });
  }
}

interface Verdicts {
  readonly success: readonly Status[];
  readonly failure?: readonly Status[] | undefined;
}
