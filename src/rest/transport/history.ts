/** What the tries of one request have done so far, which decides what its failure may be taken to mean. */
import { neverSent, type ProviderError } from "../../provider/errors.ts";
import { triesBehind } from "../../provider/retry.ts";
import type { RunningHandler } from "../../provider/running-handler.ts";
import { describeUrl } from "../url.ts";
import type { Outcome, Outgoing } from "./exchange.ts";
import { onlyReads, type Verdict } from "./verdict.ts";

export class History {
  readonly #handler: RunningHandler | undefined;
  tries = 0;
  /** Whether any try so far may have been carried out. */
  mayBeDone = false;

  constructor(handler: RunningHandler | undefined) {
    this.#handler = handler;
  }

  record({ method, url }: Outgoing, outcome: Outcome, verdict: Verdict): void {
    this.tries++;
    this.mayBeDone ||= verdict === "uncertain";
    const accepted = "response" in outcome && outcome.response.status < 400;
    if (onlyReads(method) || !(accepted || verdict === "uncertain")) return;
    this.#handler?.writes.push(`${method} ${describeUrl(url)}`);
  }

  /** Marks a failure that ended the request with no reply from the API. */
  unanswered(error: ProviderError, tries: number = this.tries): ProviderError {
    triesBehind.set(error, tries);
    // A create whose POST went through has made an object, even if its next request never left.
    const wroteBefore = Boolean(this.#handler?.writes.length);
    if (!this.mayBeDone && !wroteBefore) neverSent.add(error);
    return error;
  }
}
