/** What goes into the transport, and what comes out. */
import type { RunningHandler } from "../../provider/running-handler.ts";

export interface Outgoing {
  readonly method: string;
  readonly url: URL;
  /** The caller's own. The client's are added for each try. */
  readonly headers: Headers;
  readonly body?: string | ArrayBuffer | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly handler?: RunningHandler | undefined;
  /** Whether a server has led the request to another origin, after which it carries no credential. */
  readonly diverted?: boolean;
  /** Whether the caller reads the reply's body. Otherwise reading it is part of each try. */
  readonly streams?: boolean;
  readonly redirect?: Request["redirect"];
}

export interface Reply {
  /** The request that was answered, which after a redirect is not the first. */
  readonly request: Outgoing;
  readonly response: Response;
  /** Empty if the request `streams`. */
  readonly text: string;
  readonly redirected?: boolean;
  /** Why a failure was not tried again, or a redirect not followed. */
  readonly note?: string | undefined;
}

/** Frees the connection of a reply that nobody will read. */
export function discard({ response }: Reply): void {
  if (!response.bodyUsed) response.body?.cancel().catch(() => {});
}
