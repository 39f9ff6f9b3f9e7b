/** What goes into the transport, and what comes out. */
import type { RunningHandler } from "../../provider/running-handler.ts";

export interface Outgoing {
  readonly method: string;
  readonly url: URL;
  /** The caller's own. The client's are added for each try. */
  readonly headers: Headers;
  readonly body?: string | ArrayBuffer | Uint8Array | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly handler?: RunningHandler | undefined;
  /** Whether a server has led the request to another origin, after which it carries no credential. */
  readonly diverted?: boolean;
  /** Whether the caller reads the reply's body. Otherwise reading it is part of each try. */
  readonly streams?: boolean;
  /** False for a request that is not safe to repeat, whatever its method. */
  readonly idempotent?: false | undefined;
  readonly redirect?: Request["redirect"];
}

/** How one try ended. */
export type Outcome = { readonly response: Response; readonly text: string } | { readonly error: unknown };

export interface Reply {
  /** The request that was answered, which after a redirect is not the first. */
  readonly request: Outgoing;
  readonly response: Response;
  /** Empty if the request `streams`. */
  readonly text: string;
  /** Whether an earlier try may have been carried out, as when a PUT got a 502 and now a 409. */
  readonly mayBeDone: boolean;
  /** How often `request` was sent. */
  readonly tries: number;
  readonly redirected?: boolean;
  /** Why a failure was not tried again, or a redirect not followed. */
  readonly note?: string | undefined;
}

/** Frees the connection of a reply that nobody will read. */
export function discard(outcome: Outcome): void {
  if ("error" in outcome) return;
  const { response } = outcome;
  if (!response.bodyUsed) response.body?.cancel().catch(() => {});
}
