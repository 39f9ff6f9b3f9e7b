/** When a client's requests may start: no faster than its `rate`, and not while the API has told it to wait. */
import { parseDuration } from "../../provider/duration.ts";
import { sleep } from "../../provider/retry.ts";
import { Slots } from "./waiting.ts";

/** For a while after a pause, requests leave one by one, so that a new refusal can hold back the rest. */
const RESTART = { lasts: 1000, gap: 10 };

/** A timer may fire early, and the time may be put off meanwhile. */
async function sleepUntil(time: () => number, signal: AbortSignal): Promise<void> {
  for (;;) {
    const left = parseDuration(Math.ceil(time() - performance.now()));
    if (!left) return;
    await sleep(left, signal);
  }
}

export class Pace {
  readonly #gap: number;
  readonly #line = new Slots(1);
  #pausedUntil = Number.NEGATIVE_INFINITY;
  #nextStart = Number.NEGATIVE_INFINITY;

  constructor(perSecond: number) {
    this.#gap = 1000 / perSecond;
  }

  pause(milliseconds: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + milliseconds);
  }

  /** Whether no request has to wait: the client has no `rate`, and has never been told to pause. */
  get isUnlimited(): boolean {
    return this.#gap === 0 && this.#pausedUntil === Number.NEGATIVE_INFINITY;
  }

  /** Resolves once there is no pause. */
  resumed(signal: AbortSignal): Promise<void> {
    return sleepUntil(() => this.#pausedUntil, signal);
  }

  /** Resolves when one more request may start. Requests get their turns in the order in which they asked. */
  turn(signal: AbortSignal): Promise<void> {
    return this.#line.run(async () => {
      await sleepUntil(() => Math.max(this.#pausedUntil, this.#nextStart), signal);
      const now = performance.now();
      const restarting = now < this.#pausedUntil + RESTART.lasts;
      this.#nextStart = now + Math.max(this.#gap, restarting ? RESTART.gap : 0);
    }, signal);
  }
}
