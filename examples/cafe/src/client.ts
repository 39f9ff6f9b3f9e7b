import { type ErrorCode, loggingFetch, ProviderError, retry } from "terrabun";
import { z } from "zod";
import { Failure } from "../api/contract.ts";

interface Settings {
  readonly endpoint: string;
  readonly token: string;
  readonly request_timeout_seconds: number;
}

interface Exchange<Reply> {
  readonly body?: object;
  /** What a good reply looks like. */
  readonly reply: z.ZodType<Reply>;
  readonly signal: AbortSignal;
}

const CODES: Record<number, ErrorCode> = {
  400: "invalid_argument",
  401: "permission_denied",
  403: "permission_denied",
  404: "not_found",
  429: "rate_limited",
};

/** Builds a path in which each value stays one segment: path`/orders/${id}`. */
export const path = (parts: TemplateStringsArray, ...values: string[]): string =>
  String.raw(parts, ...values.map(encodeURIComponent));

export class CafeClient {
  constructor(private readonly settings: Settings) {}

  /** Sends a request, again if it fails for a passing reason, and checks the reply. */
  async send<Reply>(method: string, path: string, { body, reply, signal }: Exchange<Reply>): Promise<Reply> {
    const creates = method === "POST";
    const headers = {
      authorization: `Bearer ${this.settings.token}`,
      "content-type": "application/json",
      // Every try carries the same key, so one whose reply was lost does not make a second object.
      ...(creates && { "idempotency-key": crypto.randomUUID() }),
    };
    const attempt = (): Promise<unknown> => {
      const timeout = AbortSignal.timeout(this.settings.request_timeout_seconds * 1000);
      // Ctrl-C lets a POST finish: its reply is the only word of what it made.
      const limit = creates ? timeout : AbortSignal.any([timeout, signal]);
      return this.#fetch(path, { method, headers, body: body && JSON.stringify(body), signal: limit });
    };

    const checked = reply.safeParse(await retry(attempt, { signal, delay: "100ms" }));
    if (checked.success) return checked.data;
    throw new ProviderError("The cafe's reply makes no sense", {
      detail: `${method} ${path}: ${z.prettifyError(checked.error)}`,
    });
  }

  /** The error's code decides what happens next: `retry` repeats some, and `not_found` means that it is gone. */
  async #fetch(path: string, init: RequestInit): Promise<unknown> {
    const url = this.settings.endpoint.replace(/\/+$/, "") + path;
    const unreachable = (cause: unknown): never => {
      const detail = `${init.method} ${url} failed. Check that the API is running at the provider's endpoint.`;
      throw new ProviderError("Cannot reach the cafe", { detail, code: "unavailable", cause });
    };
    const response = await loggingFetch(url, init).catch(unreachable);
    const data = parseJson(await response.text().catch(unreachable));
    if (response.ok) return data;

    // Only the API's own errors are believed. A 404 from some other server must not drop objects from state.
    const failure = Failure.safeParse(data).data;
    throw new ProviderError(`The cafe answered ${response.status} to ${init.method} ${path}`, {
      detail: failure?.error ?? `The reply from ${url} is not the API's. Check the provider's endpoint.`,
      code: response.status >= 500 ? "unavailable" : failure && CODES[response.status],
    });
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
