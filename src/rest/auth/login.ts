/** Credentials that change while a client lives. One call for them serves all the requests that are waiting. */
import { AsyncLocalStorage } from "node:async_hooks";
import { currentScope, openScope } from "../../log/scope.ts";
import { rememberSecret } from "../../log/secrets.ts";
import { type RunningHandler, runAs } from "../../provider/running-handler.ts";

/** Gives headers that prove who sends a request. It fails with a `ProviderError` that is never `not_found`. */
export type Source = (refused: boolean) => Promise<Headers>;

/** The credentials of one try. */
export interface Grant {
  readonly headers: Headers;
  /** Has them renewed, unless another request's refusal has seen to that already. */
  refuse(): void;
}

interface Answer {
  readonly headers: Headers;
  /** How many renewals had begun when it was asked for. */
  readonly renewals: number;
}

/** The calls of logins that the running code is part of. One login may use a client that has another. */
const enclosing = new AsyncLocalStorage<readonly { readonly login: Login; ended: boolean }[]>();

/** A server may quote a value without its scheme, and a login's reply holds a cookie without its name. */
function remember(headers: Headers): void {
  for (const [name, value] of headers) {
    rememberSecret(value.replace(/^\w+ +/, ""));
    if (name !== "cookie") continue;
    for (const cookie of value.split(";")) rememberSecret(cookie.slice(cookie.indexOf("=") + 1));
  }
}

/** Keeps back what `work` logs: a login's reply holds a secret that is known only once it has been returned. */
async function withLogHeld<T>(work: () => Promise<T>): Promise<T> {
  const outer = currentScope();
  const scope = openScope(() => ({ ...outer?.fields }), outer?.secretKeys);
  if (!scope) return work();
  scope.hold();
  let failed = true;
  try {
    const result = await scope.run(work);
    failed = false;
    return result;
  } finally {
    scope.release(failed);
  }
}

/** Others wait for the same call, so it does not end with the handler that happened to begin it. */
function detached<T>(handler: RunningHandler | undefined, work: () => T): T {
  if (!handler) return work();
  return runAs({ ...handler, signal: new AbortController().signal, creating: false }, work);
}

export class Login {
  readonly #sources: readonly Source[];
  #pending: Promise<Answer> | undefined;
  #refused = false;
  #renewals = 0;

  constructor(sources: readonly Source[]) {
    this.#sources = sources;
  }

  /** Whether the running code is this login's own. Its requests cannot wait for its result. */
  isCalling(): boolean {
    return enclosing.getStore()?.some(({ login, ended }) => login === this && !ended) ?? false;
  }

  async current(handler: RunningHandler | undefined): Promise<Grant> {
    for (;;) {
      this.#pending ??= detached(handler, () => this.#ask()).finally(() => {
        this.#pending = undefined;
      });
      const { headers, renewals } = await this.#pending;
      // A refusal that came during the call was not told to it, so its answer is likely the refused one.
      if (this.#refused || renewals !== this.#renewals) continue;
      const refuse = (): void => {
        if (renewals === this.#renewals) this.#refused = true;
      };
      return { headers, refuse };
    }
  }

  async #ask(): Promise<Answer> {
    const refused = this.#refused;
    this.#refused = false;
    if (refused) this.#renewals++;

    const call = { login: this, ended: false };
    const calls = [...(enclosing.getStore() ?? []), call];
    try {
      const headers = await enclosing.run(calls, () => withLogHeld(() => this.#collect(refused)));
      return { headers, renewals: this.#renewals };
    } catch (error) {
      // The renewal is still owed.
      this.#refused ||= refused;
      throw error;
    } finally {
      call.ended = true;
    }
  }

  async #collect(refused: boolean): Promise<Headers> {
    const all = new Headers();
    for (const source of this.#sources) {
      const headers = await source(refused);
      remember(headers);
      for (const [name, value] of headers) all.set(name, value);
    }
    return all;
  }
}
