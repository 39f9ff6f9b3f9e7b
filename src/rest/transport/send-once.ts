/** One try: the request as it goes on the wire, within the client's time limit. */
import { decodeText } from "../../http/charset.ts";
import { loggingFetch } from "../../log/http/fetch.ts";
import type { Grant } from "../auth/login.ts";
import { withoutParameters, withParameters } from "../url.ts";
import type { Outcome, Outgoing } from "./exchange.ts";
import { isHome, type TransportSettings } from "./setup.ts";
import { either } from "./signals.ts";
import { userAgent } from "./user-agent.ts";

/** Each layer wins over those before it. */
function headersOf(request: Outgoing, settings: TransportSettings, grant: Grant | undefined): Headers {
  const headers = new Headers({ "user-agent": userAgent(request.handler?.caller ?? settings.caller) });
  if (!request.streams) headers.set("accept", "application/json");
  const ofClient = isHome(request, settings) ? settings.credentials.headers : [];
  for (const [name, value] of [...ofClient, ...(grant?.headers ?? []), ...request.headers]) headers.set(name, value);
  return headers;
}

function urlOf(request: Outgoing, settings: TransportSettings): URL {
  const { query } = settings.credentials;
  if (isHome(request, settings)) return withParameters(request.url, query);
  // A redirect or a link often repeats the query that it was asked with.
  const secrets = new Set(query.values());
  return withoutParameters(request.url, (_, value) => value !== "" && secrets.has(value));
}

/** It throws only if `signal` aborts. */
export async function sendOnce(
  request: Outgoing,
  settings: TransportSettings,
  grant: Grant | undefined,
  signal: AbortSignal,
): Promise<Outcome> {
  const { timeout } = settings.limits;
  const clock = timeout === undefined ? undefined : new AbortController();
  const expire = (): void => clock?.abort(new DOMException(`The try took over ${timeout}ms.`, "TimeoutError"));
  const timer = clock && setTimeout(expire, timeout);
  try {
    const response = await loggingFetch(urlOf(request, settings), {
      method: request.method,
      headers: headersOf(request, settings, grant),
      body: request.body,
      redirect: "manual",
      signal: clock ? either(signal, clock.signal) : signal,
      tls: isHome(request, settings) ? settings.tls : settings.tlsForOthers,
    });
    if (request.streams) return { response, text: "" };
    return { response, text: decodeText(new Uint8Array(await response.arrayBuffer()), response.headers) };
  } catch (error) {
    signal.throwIfAborted();
    return { error: clock?.signal.reason ?? error };
  } finally {
    clearTimeout(timer);
  }
}
