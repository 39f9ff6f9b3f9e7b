/** Where a redirect leads. `fetch` would follow it with custom headers and the client certificate. */

import { isHttp } from "../settings.ts";
import { describeUrl } from "../url.ts";
import type { Outgoing, Reply } from "./exchange.ts";
import { onlyReads } from "./verdict.ts";

const MAX_REDIRECTS = 10;

/** Any other header may hold a credential. */
const HARMLESS = ["accept", "accept-encoding", "accept-language", "range", "user-agent"];

/** The same request, for a URL that a server has named. */
export function ledTo(request: Outgoing, url: URL): Outgoing {
  if (url.origin === request.url.origin) return { ...request, url };
  const headers = new Headers([...request.headers].filter(([name]) => HARMLESS.includes(name)));
  return { ...request, url, headers, diverted: true };
}

/** The next request, the reason why there is none, or `undefined` if the reply is no redirect to follow. */
export function redirectOf({ request, response }: Reply, followed: number): Outgoing | string | undefined {
  const { status } = response;
  const location = response.headers.get("location");
  if (![301, 302, 303, 307, 308].includes(status) || location === null || request.redirect === "manual") return;
  const url = URL.parse(location, request.url.href);
  if (!isHttp(url)) return "It redirects to something other than an HTTP URL.";
  if (followed >= MAX_REDIRECTS) return `It redirects more than ${MAX_REDIRECTS} times, probably in a loop.`;
  const next = ledTo(request, url);
  if (onlyReads(request.method)) return next;
  if (status === 303 || (status === 302 && request.method === "POST")) {
    const headers = new Headers([...next.headers].filter(([name]) => !name.startsWith("content-")));
    return { ...next, method: "GET", headers, body: undefined };
  }
  if (url.origin === request.url.origin) return next;
  return `It redirects to ${describeUrl(url)}, and a write is not sent to another origin. If the API has moved, change the endpoint.`;
}
