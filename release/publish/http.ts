import { isRateLimit, saysRateLimited, statedWait } from "../../src/http/rate-limit.ts";
import { TransientError } from "./steps.ts";

export interface Service {
  token: string;
  /** The only origins that the token is sent to. */
  origins: string[];
  /** Sent along with the token. */
  headers: Record<string, string>;
  /** What to do about a 401, 403 or 404. */
  accessAdvice: string;
}

export interface Request {
  method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  headers?: Record<string, string>;
  body?: string | Blob;
  /** For a link that carries its own authority in its path: no token is sent, and errors show only its host. */
  signed?: boolean;
  /** Give `undefined` for a 404. */
  optional?: boolean;
}

export interface Reply {
  headers: Headers;
  body: Buffer;
  json<T>(): T;
}

const isSecure = ({ protocol, hostname }: URL): boolean =>
  protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));

/** Reads a service's base URL, with or without `https://`. The result has no trailing slash. */
export function parseBaseUrl(text: string): string {
  const url = URL.parse(text.includes("://") ? text.trim() : `https://${text.trim()}`);
  if (url?.username || url?.password) throw new Error("The URL holds credentials. Give the token in the environment.");
  if (!url || !isSecure(url)) throw new Error(`${JSON.stringify(text)} is not an https URL, and the token needs one.`);
  return `${url.origin}${url.pathname}`.replace(/\/+$/, "");
}

/** Trims a token. `fetch` would quote one that cannot be a header in its error. */
export function cleanToken(text: string | undefined, what: string): string | undefined {
  const token = text?.trim();
  if (token && !/^[!-~]+$/.test(token)) throw new Error(`${what} has characters that no token has. Copy it again.`);
  return token || undefined;
}

/** The words of a GitHub or JSON:API error document. */
function explanation(body: Buffer): string {
  type Item = string | { detail?: string; title?: string; message?: string; field?: string; code?: string };
  try {
    const { message, errors = [] }: { message?: string; errors?: Item[] } = JSON.parse(body.toString());
    const details = errors.map((item) =>
      typeof item === "string" ? item : (item.detail ?? item.title ?? item.message ?? `${item.field} ${item.code}`),
    );
    return [message, ...details]
      .filter(Boolean)
      .join(": ")
      .replace(/\p{Cc}+/gu, " ")
      .slice(0, 300);
  } catch {
    return "";
  }
}

/** A clock that is a little off must not make the next try come at once. */
const SHORTEST_WAIT = 1000;

export function send(
  service: Service,
  address: string,
  request: Request & { optional: true },
): Promise<Reply | undefined>;
export function send(service: Service, address: string, request?: Request): Promise<Reply>;
/** Makes one request. Redirects are followed here, so that each hop is asked anew whether it may have the token. */
export async function send(service: Service, address: string, request: Request = {}): Promise<Reply | undefined> {
  const { method = "GET", body, signed } = request;
  let url = new URL(address);
  const what = `${method} ${url.origin}${signed ? "" : url.pathname}`;
  const redact = (text: string): string => text.replaceAll(service.token, "***");
  for (let hops = 0; hops <= 5; hops++) {
    if (!isSecure(url)) throw new Error(`${what} leads to ${url.origin}, which is not https.`);
    const trusted = !signed && service.origins.includes(url.origin);
    const credentials = trusted ? { ...service.headers, authorization: `Bearer ${service.token}` } : {};
    const headers = { "user-agent": "terrabun", ...credentials, ...request.headers };
    let response: Response;
    let content: Buffer;
    try {
      response = await fetch(url, { method, headers, body, redirect: "manual" });
      content = Buffer.from(await response.arrayBuffer());
    } catch (error) {
      const { code, name } = error as NodeJS.ErrnoException;
      const failure = `${what} failed: ${typeof code === "string" ? code : name}.`;
      if (!/CERT|SELF_SIGNED|UNABLE_TO_/.test(String(code))) throw new TransientError(failure);
      throw new Error(`${failure} For a private certificate authority, set NODE_EXTRA_CA_CERTS to its certificate.`);
    }
    const { status } = response;
    const location = response.headers.get("location");
    if (location && (status === 307 || status === 308 || (method === "GET" && status >= 301 && status <= 303))) {
      url = new URL(location, url);
      continue;
    }
    if (response.ok) return reply(what, response.headers, content);
    if (status === 404 && request.optional) return undefined;
    const failure = `${what} answered ${`${status} ${redact(explanation(content))}`.trim().replace(/\.$/, "")}.`;
    const limited = isRateLimit(response, explanation(content));
    const stated = statedWait(response.headers, limited);
    const wait = stated === undefined ? undefined : Math.max(SHORTEST_WAIT, stated);
    // GitHub's secondary limit may show only in the message, and then lasts a minute or more.
    if (limited && saysRateLimited(explanation(content))) throw new TransientError(failure, wait, 60_000);
    if (limited || status >= 500 || status === 408) throw new TransientError(failure, wait);
    throw new Error([401, 403, 404].includes(status) && !signed ? `${failure} ${service.accessAdvice}` : failure);
  }
  throw new Error(`${what} redirects too many times.`);
}

function reply(what: string, headers: Headers, body: Buffer): Reply {
  return {
    headers,
    body,
    json() {
      try {
        return JSON.parse(body.toString());
      } catch {
        throw new Error(`${what} did not answer with JSON. Check that --url is the address of the API.`);
      }
    },
  };
}
