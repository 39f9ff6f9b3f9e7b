/** Decides whether a 404 means that an object is gone. A wrong yes drops it from state, so any doubt is a no. */
import { isRateLimit } from "../http/rate-limit.ts";
import { failureOf, type RestError, saysMissing } from "./failure.ts";
import type { ReadOptions, RestOptions } from "./options.ts";
import { bodyOf, isHtml } from "./reply.ts";
import { invalid } from "./settings.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import type { Transport } from "./transport/transport.ts";
import { buildUrl, describeUrl, isSameRoute } from "./url.ts";
import { parentOf, Witness } from "./witness.ts";

export class Absence {
  readonly witness: Witness;
  readonly #base: URL;
  readonly #options: RestOptions;

  constructor(base: URL, transport: Transport, options: RestOptions) {
    const path = options.witness ?? "/";
    if (typeof path !== "string" || !path.startsWith("/")) {
      throw invalid("witness", 'Give a path under baseUrl that starts with a slash, such as "/version".');
    }
    this.witness = new Witness(base, transport);
    this.#base = base;
    this.#options = options;
  }

  /** The error for a failed reply to `asked`. It is a `NotFoundError` only if the object is shown to be gone. */
  async failureOf(asked: Outgoing, reply: Reply, given: ReadOptions): Promise<RestError> {
    // A server that was sent no credentials may hide an object that exists.
    if (!this.#saysGone(reply, given) || reply.request.diverted) return failureOf(reply);

    if (!isSameRoute(asked.url, reply.request.url)) {
      return failureOf(reply, { doubt: `It is the end of a redirect from ${describeUrl(asked.url)}.` });
    }

    const urls = this.#witnessesFor(asked, given);
    if (urls.length === 0) return failureOf(reply, { gone: true });
    const { apiIsThere, answers } = await this.witness.question(urls, asked, reply.response.status);
    if (apiIsThere) return failureOf(reply, { gone: true });

    const doubt =
      `Nothing shows that the API is there: ${answers.join(", ")}. Check the endpoint. If it is right and the object ` +
      "is gone, take it out with `terraform state rm`.\n\nTo mend the provider: give the client a `witness`, a path " +
      "that answers whenever the API is there.";
    return failureOf(reply, { doubt });
  }

  #saysGone(reply: Reply, { alsoGone }: ReadOptions): boolean {
    const answer = { status: reply.response.status, body: bodyOf(reply).body };
    if (alsoGone?.(answer) && !isRateLimit(reply.response, reply.text)) return true;
    // A page is a proxy's or a web server's, and not the API's.
    return saysMissing(reply) && !isHtml(reply) && (this.#options.notFound?.(answer) ?? true);
  }

  #witnessesFor(asked: Outgoing, { witness, path }: ReadOptions): URL[] {
    if (witness === false) return [];
    const ofClient = this.#options.witness ? [this.#urlOf(this.#options.witness, path)] : [];
    const named = typeof witness === "string" ? [this.#urlOf(witness, path)] : [];
    const above = witness ? [parentOf(asked.url)] : [];
    return [...ofClient, ...above, ...named];
  }

  /** As much of a witness's path as the request has values for. */
  #urlOf(template: string, path: object | undefined): URL {
    try {
      return buildUrl(this.#base, template, { path });
    } catch (error) {
      const shorter = template.replace(/\/[^/]*\{[^{]*$/, "");
      if (shorter === template) throw error;
      return this.#urlOf(shorter, path);
    }
  }
}
