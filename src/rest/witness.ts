/**
 * A wrong endpoint answers 404 to everything, which would empty the state. So a 404 means "gone" only once the API has
 * been seen to answer something else.
 */
import { reportsFailure } from "../http/error-reply.ts";
import { isRateLimit } from "../http/rate-limit.ts";
import { bodyOf, isHtml } from "./reply.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { signalsOf } from "./transport/signals.ts";
import type { Transport } from "./transport/transport.ts";
import { untilAborted } from "./transport/waiting.ts";
import { describeUrl, isSameRoute } from "./url.ts";

/**
 * Beside a 404 for an object, these show that the server tells one route from another. A 401 does not count, since many
 * APIs hide objects from those whom they do not know.
 */
const REFUSALS_BY_ROUTE = [400, 403, 406, 409, 415, 422];

export class Witness {
  readonly #base: URL;
  readonly #transport: Transport;
  /** Requests in flight, by their URL. Ten refreshes at once need only one. */
  readonly #asking = new Map<string, Promise<Reply>>();
  #apiIsThere = false;

  constructor(base: URL, transport: Transport) {
    this.#base = base;
    this.#transport = transport;
  }

  /** Takes note of a successful reply to any request. */
  saw(asked: Outgoing, reply: Reply): void {
    if (this.#apiIsThere || !this.#isFromApi(asked, reply) || isHtml(reply)) return;
    this.#apiIsThere = !reportsFailure(bodyOf(reply).body);
  }

  /**
   * Asks each of `urls`, and what lies above each, until one shows that the API is there. `answers` says what
   * each one answered. `goneStatus` is what the object was answered with, so the same again shows nothing.
   */
  async question(
    urls: readonly URL[],
    { handler, signal, headers }: Outgoing,
    goneStatus: number,
  ): Promise<{ apiIsThere: boolean; answers: string[] }> {
    const answers: string[] = [];
    const candidates = new Map(urls.flatMap((url) => this.#withAncestors(url)).map((url) => [url.href, url]));
    for (const url of candidates.values()) {
      if (this.#apiIsThere) break;
      const request = { method: "GET", url, headers: withoutConditions(headers), handler, signal };
      const reply = await this.#ask(request);
      if (reply.response.ok) this.saw(request, reply);
      else if (reply.response.status !== goneStatus)
        this.#apiIsThere ||= this.#isFromApi(request, reply) && refusesByRoute(reply);
      answers.push(`GET ${describeUrl(url)} answered ${reply.response.status}${isHtml(reply) ? " with a page" : ""}`);
    }
    return { apiIsThere: this.#apiIsThere, answers };
  }

  #ask(request: Outgoing): Promise<Reply> {
    const { href } = request.url;
    const shared = this.#asking.get(href);
    // A shared request ends with its first caller's signal, which is no reason for the others to fail.
    if (shared) return untilAborted(shared, signalsOf(request).waiting).catch(() => this.#transport.send(request));

    const pending = this.#transport.send(request).finally(() => this.#asking.delete(href));
    this.#asking.set(href, pending);
    return pending;
  }

  /** A parent may be gone too. The base itself is left out, since a server may answer there for any API that it has. */
  #withAncestors(url: URL): URL[] {
    const urls = [url];
    for (let above = parentOf(url); this.#isBelowBase(above); above = parentOf(above)) urls.push(above);
    return urls;
  }

  #isBelowBase({ origin, pathname }: URL): boolean {
    const prefix = this.#base.pathname.replace(/\/*$/, "/");
    return origin === this.#base.origin && pathname.startsWith(prefix) && pathname !== prefix;
  }

  /** Where a redirect has led, a sign-in service may be answering. */
  #isFromApi(asked: Outgoing, { request }: Reply): boolean {
    const isUnderBase = this.#isBelowBase(asked.url) || isSameRoute(asked.url, this.#base);
    return isUnderBase && isSameRoute(asked.url, request.url);
  }
}

/** The URL without the last segment of its path. Its query stays, since it may name the API's version. */
export function parentOf(url: URL): URL {
  const parent = new URL(url);
  parent.pathname = url.pathname.replace(/\/[^/]*\/?$/, "");
  return parent;
}

function refusesByRoute(reply: Reply): boolean {
  const { response, text } = reply;
  // Several frameworks answer with a page of their own where a route has no GET.
  if (response.status === 405) return true;
  return REFUSALS_BY_ROUTE.includes(response.status) && !isHtml(reply) && !isRateLimit(response, text);
}

function withoutConditions(headers: Headers): Headers {
  return new Headers([...headers].filter(([name]) => !name.startsWith("if-") && !name.startsWith("content-")));
}
