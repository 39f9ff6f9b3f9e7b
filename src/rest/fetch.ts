/** Gives a transport the shape of `fetch`. */
import { runningHandler } from "../provider/running-handler.ts";
import type { Transport } from "./transport/transport.ts";
import { untilAborted } from "./transport/waiting.ts";
import { under } from "./url.ts";

export function fetchThrough(transport: Transport, base: URL): typeof fetch {
  const send = async (input: string | URL | Request, init?: RequestInit): Promise<Response> => {
    const handler = runningHandler();
    const request =
      input instanceof Request
        ? new Request(input, init)
        : new Request(URL.parse(String(input))?.href ?? under(base, String(input)).href, init);
    const signal = init?.signal ?? request.signal;
    // Taken first: the content type that a body implies is lost once that has been read.
    const headers = new Headers(request.headers);
    // It is kept whole, so that it can be sent again.
    const body = request.body ? await untilAborted(request.arrayBuffer(), signal) : undefined;
    const { method, redirect } = request;
    const url = new URL(request.url);
    const reply = await transport.send({ method, url, headers, body, signal, handler, redirect, streams: true });
    // The URL that was fetched may hold the credentials of `auth.query`.
    return Object.defineProperties(reply.response, {
      url: { value: reply.request.url.href },
      redirected: { value: reply.redirected },
    });
  };
  return Object.assign(send, { preconnect: fetch.preconnect });
}
