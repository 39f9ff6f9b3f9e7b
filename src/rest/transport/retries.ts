/** Whether a failed try is followed by another, and after how long. */
import { statedWait } from "../../http/rate-limit.ts";
import { jittered } from "../../provider/retry.ts";
import type { Limits } from "../settings.ts";
import type { Verdict } from "./verdict.ts";

const LONGEST_STATED_WAIT = 5 * 60_000;
/** One request waits for a rate limit at no cost for so many times the longest wait. */
const PATIENCE = 3;
/** Shorter waits, such as `Retry-After: 0`, would take too many requests to use that time up. So they are counted. */
const SHORT_WAIT = 1000;
const MAX_SHORT_WAITS = 60;

export interface Decision {
  readonly repeat: boolean;
  /** How long nothing should be sent. It may be set for a last try too, for the sake of other requests. */
  readonly wait: number;
  /** Why the request must not be repeated, even by the caller. */
  readonly note?: string;
}

/** The tries that one request has left. */
export class Retries {
  readonly #limits: Limits;
  readonly #longestWait: number;
  #attempt = 1;
  #waited = 0;
  #shortWaits = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#longestWait = Math.max(LONGEST_STATED_WAIT, limits.maxDelay);
  }

  /** Decides after a failure that is safe to repeat. */
  after(verdict: Verdict, response: Response | undefined): Decision {
    const { attempts, delay, maxDelay } = this.#limits;
    const limited = verdict === "limited";
    const stated = response && statedWait(response.headers, limited);
    if (stated !== undefined && stated > this.#longestWait) {
      const minutes = Math.ceil(stated / 60_000);
      return {
        repeat: false,
        wait: 0,
        note: `It asks for a wait of ${minutes} minutes, which is too long. Try again later.`,
      };
    }

    const wait = Math.max(stated ?? 0, jittered(delay, maxDelay, this.#attempt));
    // An API that says when to come back is working as it should, so obeying it costs no try.
    if (limited && stated !== undefined && attempts > 1 && this.#canWait(wait)) return { repeat: true, wait };

    if (this.#attempt >= attempts) return { repeat: false, wait: stated ?? 0 };
    this.#attempt++;
    return { repeat: true, wait };
  }

  #canWait(wait: number): boolean {
    this.#waited += wait;
    if (wait < SHORT_WAIT) this.#shortWaits++;
    return this.#waited <= PATIENCE * this.#longestWait && this.#shortWaits <= MAX_SHORT_WAITS;
  }
}
