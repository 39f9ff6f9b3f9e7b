/** Gets a request answered: through redirects, retries and renewals of its credentials, within the client's limits. */
import { createLogger } from "../../log/logger.ts";
import { ProviderError } from "../../provider/errors.ts";
import { sleep, triesBehind } from "../../provider/retry.ts";
import type { Grant } from "../auth/login.ts";
import { networkFailure } from "../failure.ts";
import { describeUrl } from "../url.ts";
import { discard, type Outcome, type Outgoing, type Reply } from "./exchange.ts";
import { History } from "./history.ts";
import { redirectOf } from "./redirect.ts";
import { type Decision, Retries } from "./retries.ts";
import { sendOnce } from "./send-once.ts";
import { isHome, type TransportSettings } from "./setup.ts";
import { committed, type Signals, signalsOf } from "./signals.ts";
import { isIdempotent, judge, type Verdict } from "./verdict.ts";
import { Slots, untilAborted } from "./waiting.ts";

const STOP: Decision = { repeat: false, wait: 0 };
const UNSAFE: Decision = { ...STOP, note: "The request was not repeated, since it may have been carried out." };

interface Try {
  readonly outcome: Outcome;
  readonly verdict: Verdict;
  /** The credentials that it was sent with, if they can be renewed. */
  readonly grant: Grant | undefined;
}

export class Transport {
  readonly #settings: TransportSettings;
  readonly #slots: Slots;

  constructor(settings: TransportSettings) {
    this.#settings = settings;
    this.#slots = new Slots(settings.limits.concurrency);
  }

  /** Resolves to the last reply, whatever its status. Each hop is retried alone, so none repeats an earlier one. */
  async send(first: Outgoing): Promise<Reply> {
    const history = new History(first.handler);
    let request = this.#withIdempotencyKey(first);
    let signals = signalsOf(first);
    for (let followed = 0; ; followed++) {
      const reply = { ...(await this.#persist(request, signals, history)), redirected: followed > 0 };
      const next = redirectOf(reply, followed);
      if (typeof next !== "object") return { ...reply, note: next ?? reply.note };
      discard(reply);
      if (first.redirect === "error") throw networkFailure(request, new TypeError("Unexpected redirect"), "");
      if (next.method !== request.method) {
        // The write is done, and the redirect leads to its result.
        history.mayBeDone = true;
        signals = committed(signals);
      }
      history.tries = 0;
      request = next;
    }
  }

  #withIdempotencyKey(request: Outgoing): Outgoing {
    const name = this.#settings.idempotencyKey;
    if (!name || isIdempotent(request.method) || request.headers.has(name)) return request;
    if (!isHome(request, this.#settings)) return request;
    return { ...request, headers: new Headers([...request.headers, [name, crypto.randomUUID()]]) };
  }

  #isKeyed({ method, headers }: Outgoing): boolean {
    return !isIdempotent(method) && headers.has(this.#settings.idempotencyKey || "idempotency-key");
  }

  /** Tries one hop until it is answered for good. */
  async #persist(request: Outgoing, given: Signals, history: History): Promise<Reply> {
    const retries = new Retries(this.#settings.limits);
    let signals = given;
    let renewed = false;
    for (;;) {
      const { mayBeDone } = history;
      const { outcome, verdict, grant, decision } = await this.#inSlot(signals, async () => {
        const tried = await this.#tryOnce(request, signals, history);
        const decision = this.#decide(request, tried, retries, mayBeDone);
        // The pause begins before the slot is free, or the next in line would be sent into the same refusal.
        if (tried.verdict === "limited") this.#settings.pace.pause(decision.wait);
        return { ...tried, decision };
      });
      const status = "response" in outcome ? outcome.response.status : undefined;

      if (status === 401 && grant && !renewed) {
        renewed = true;
        // A renewal uses up no try.
        history.tries--;
        grant.refuse();
        discard(outcome);
        continue;
      }
      if (!decision.repeat) {
        const { note } = decision;
        if ("error" in outcome) throw history.unanswered(networkFailure(request, outcome.error, note));
        return { request, ...outcome, note, mayBeDone, tries: history.tries };
      }

      if (this.#isKeyed(request) && history.mayBeDone) signals = committed(signals);
      discard(outcome);
      createLogger("http").debug("retrying", { attempt: history.tries, status, url: describeUrl(request.url) });
      // After a refusal for rate, it waits out the client's pause with all the others.
      if (verdict !== "limited") await sleep(decision.wait, signals.waiting);
    }
  }

  #decide(request: Outgoing, { outcome, verdict }: Try, retries: Retries, mayBeDone: boolean): Decision {
    const response = "response" in outcome ? outcome.response : undefined;
    const keyed = this.#isKeyed(request);
    switch (verdict) {
      case "limited":
      case "unreachable":
        return retries.after(verdict, response);
      case "uncertain": {
        const safe = keyed || this.#settings.repeatable || (request.idempotent ?? isIdempotent(request.method));
        return safe ? retries.after(verdict, response) : UNSAFE;
      }
      case "answered": {
        // This is how an API says that it is still at work on an earlier try with the same key.
        const stillWorking = keyed && mayBeDone && response?.status === 409;
        return stillWorking ? retries.after(verdict, response) : STOP;
      }
      case "misconfigured":
        return STOP;
    }
  }

  #inSlot<T>(signals: Signals, task: () => Promise<T>): Promise<T> {
    // A login's own request would wait for the slots of the requests that wait for the login.
    if (this.#settings.login?.isCalling()) return task();
    return this.#slots.run(task, signals.waiting);
  }

  /** Credentials are taken with a slot in hand and after any pause, so that they do not expire in the queue. */
  async #tryOnce(request: Outgoing, { waiting, inFlight }: Signals, history: History): Promise<Try> {
    const { pace } = this.#settings;
    if (!pace.isUnlimited) await pace.resumed(waiting);
    const grant = await this.#grantFor(request, waiting, history);
    if (!pace.isUnlimited) await pace.turn(waiting);
    waiting.throwIfAborted();

    const outcome = await sendOnce(request, this.#settings, grant, inFlight);
    const verdict = judge(outcome);
    history.record(request, outcome, verdict);
    return { outcome, verdict, grant };
  }

  async #grantFor(request: Outgoing, signal: AbortSignal, history: History): Promise<Grant | undefined> {
    const { login } = this.#settings;
    if (!login || login.isCalling() || !isHome(request, this.#settings)) return undefined;
    signal.throwIfAborted();
    try {
      return await untilAborted(login.current(request.handler), signal);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof ProviderError)) throw error;
      // Many requests share one login's failure, but each has a history of its own.
      const { message, detail, code, cause, retryAfter } = error;
      const own = new ProviderError(message, { detail, code, cause, retryAfter });
      throw history.unanswered(own, triesBehind.get(error) ?? 1);
    }
  }
}
