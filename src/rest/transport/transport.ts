/** Gets a request answered: through redirects, retries and token renewals, within the client's limits. */

import { loggingFetch } from "../../log/http/fetch.ts";
import { createLogger } from "../../log/logger.ts";
import { jittered, sleep } from "../../provider/retry.ts";
import type { Credentials } from "../auth/credentials.ts";
import { networkFailure } from "../failure.ts";
import type { Limits } from "../settings.ts";
import { describeUrl, withoutParameters, withParameters } from "../url.ts";
import { discard, type Outgoing, type Reply } from "./exchange.ts";
import { redirectOf } from "./redirect.ts";
import { isIdempotent, judgeNetworkError, judgeStatus, longestWait, onlyReads, retryAfter } from "./retries.ts";
import type { Tls } from "./tls.ts";
import { Slots, untilAborted } from "./waiting.ts";

export interface Tokens {
  current(): Promise<string>;
  /** Makes `current` fetch another, unless it has already. */
  reject(token: string): void;
}

export interface TransportSettings {
  /** The only origin that gets `credentials`, `tokens` and `tls`. */
  readonly origin: string;
  readonly credentials: Credentials;
  readonly tokens?: Tokens | undefined;
  readonly tls: Tls;
  readonly tlsForOthers: Tls;
  readonly limits: Limits;
  readonly idempotencyKey?: string | null | undefined;
  /** Whether even a POST is harmless to repeat. */
  readonly repeatable?: boolean;
}

interface Signals {
  /** Keeps a try from starting. */
  readonly waiting: AbortSignal;
  /** Ends a try that has started. */
  readonly inFlight: AbortSignal;
}

type Outcome = { readonly reply: Reply; readonly token: string | undefined } | { readonly error: unknown };

const either = (...signals: (AbortSignal | undefined)[]): AbortSignal =>
  AbortSignal.any(signals.filter((signal) => signal !== undefined));

/** A create's write is let finish, since only its reply names the object. */
function signalsOf({ method, signal, handler }: Outgoing): Signals {
  const waiting = either(signal, handler?.signal);
  if (!handler?.creating || onlyReads(method)) return { waiting, inFlight: waiting };
  return { waiting, inFlight: either(signal === handler.signal ? undefined : signal) };
}

/** Once the object may exist, whatever it takes to learn its id is let finish too. */
const committed = ({ inFlight }: Signals): Signals => ({ waiting: inFlight, inFlight });

export class Transport {
  readonly #settings: TransportSettings;
  readonly #slots: Slots;

  constructor(settings: TransportSettings) {
    this.#settings = settings;
    this.#slots = new Slots(settings.limits.concurrency);
  }

  /** Resolves to the last reply, whatever its status. Each hop is retried alone, so none repeats an earlier one. */
  async send(first: Outgoing): Promise<Reply> {
    let request = this.#withIdempotencyKey(first);
    let signals = signalsOf(first);
    for (let followed = 0; ; followed++) {
      const reply = { ...(await this.#persist(request, signals)), redirected: followed > 0 };
      const next = redirectOf(reply, followed);
      if (typeof next !== "object") return { ...reply, note: next ?? reply.note };
      discard(reply);
      if (first.redirect === "error") throw networkFailure(request, new TypeError("Unexpected redirect"), "");
      if (next.method !== request.method) signals = committed(signals);
      request = next;
    }
  }

  #isHome({ url, diverted }: Outgoing): boolean {
    return !diverted && url.origin === this.#settings.origin;
  }

  #withIdempotencyKey(request: Outgoing): Outgoing {
    const name = this.#settings.idempotencyKey;
    if (!name || isIdempotent(request.method) || !this.#isHome(request) || request.headers.has(name)) return request;
    return { ...request, headers: new Headers([...request.headers, [name, crypto.randomUUID()]]) };
  }

  /** Tries one hop until it is answered for good. */
  async #persist(request: Outgoing, given: Signals): Promise<Reply> {
    const { limits, tokens, idempotencyKey, repeatable } = this.#settings;
    const keyed = !isIdempotent(request.method) && request.headers.has(idempotencyKey || "idempotency-key");
    let signals = given;
    let renewed = false;
    let mayBeDone = false;
    for (let attempt = 1; ; ) {
      const outcome = await this.#slots.run(() => this.#tryOnce(request, signals), signals.waiting);
      const reply = "reply" in outcome ? outcome.reply : undefined;
      const status = reply?.response.status;
      if ("reply" in outcome && status === 401 && outcome.token && !renewed) {
        renewed = true;
        tokens?.reject(outcome.token);
        discard(outcome.reply);
        continue;
      }
      const giveUp = (note?: string): Reply => {
        if ("error" in outcome) throw networkFailure(request, outcome.error, note);
        return { ...outcome.reply, note };
      };
      const verdict =
        "error" in outcome ? judgeNetworkError(outcome.error) : judgeStatus(outcome.reply.response.status);
      // This is how an API says that it is still at work on an earlier try with the same key.
      const stillWorking = keyed && mayBeDone && status === 409;
      if (verdict === "final" && !stillWorking) return giveUp();
      if (verdict === "uncertain" && !(keyed || repeatable || isIdempotent(request.method))) {
        return giveUp("The request was not repeated, since it may have been carried out.");
      }
      const asked = retryAfter(reply?.response) ?? 0;
      if (asked > longestWait(limits)) {
        return giveUp(
          `Its Retry-After asks for ${Math.ceil(asked / 60_000)} minutes, too long to wait. Try again later.`,
        );
      }
      if (attempt >= limits.attempts) return giveUp();
      mayBeDone ||= verdict === "uncertain";
      if (keyed && mayBeDone) signals = committed(signals);
      if (reply) discard(reply);
      createLogger("http").debug("retrying", { attempt, status, url: describeUrl(request.url) });
      await sleep(Math.max(asked, jittered(limits.delay, limits.maxDelay, attempt++)), signals.waiting);
    }
  }

  /** The token is taken here, with a slot in hand, so that it cannot expire in the queue. */
  async #tryOnce(request: Outgoing, { waiting, inFlight }: Signals): Promise<Outcome> {
    const { credentials, tokens, limits, tls, tlsForOthers } = this.#settings;
    const home = this.#isHome(request);
    const token = home && tokens ? await untilAborted(tokens.current(), waiting) : undefined;
    waiting.throwIfAborted();

    const headers = new Headers(home ? credentials.headers : undefined);
    if (token) headers.set("authorization", `Bearer ${token}`);
    for (const [name, value] of request.headers) headers.set(name, value);
    if (!request.streams && !headers.has("accept")) headers.set("accept", "application/json");
    // A redirect or a link often repeats the query that it was asked with.
    const secrets = new Set(credentials.query.values());
    const url = home
      ? withParameters(request.url, credentials.query)
      : withoutParameters(request.url, (_, value) => value !== "" && secrets.has(value));

    const clock = new AbortController();
    const expire = (): void => clock.abort(new DOMException(`The try took over ${limits.timeout}ms.`, "TimeoutError"));
    const timer = limits.timeout === undefined ? undefined : setTimeout(expire, limits.timeout);
    try {
      const response = await loggingFetch(url, {
        method: request.method,
        headers,
        body: request.body,
        redirect: "manual",
        signal: either(inFlight, clock.signal),
        tls: home ? tls : tlsForOthers,
      });
      return { reply: { request, response, text: request.streams ? "" : await response.text() }, token };
    } catch (error) {
      inFlight.throwIfAborted();
      return { error: clock.signal.reason ?? error };
    } finally {
      clearTimeout(timer);
    }
  }
}
