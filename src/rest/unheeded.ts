/**
 * Some APIs answer `200 {"error": "denied"}`. A handler that knows this looks at the reply, and decides for itself.
 * One that never looks would take it for success, so it fails with that error.
 */
import { holdsNothing, isErrorReply, showReply } from "../http/error-reply.ts";
import { ProviderError } from "../provider/errors.ts";
import type { Reply } from "./transport/exchange.ts";
import { describeUrl } from "./url.ts";

export function watchForUnheededError({ request, response }: Reply, body: unknown): void {
  const { handler, method, url } = request;
  if (!handler) return;
  // A poll that has gone on to a good reply has dealt with the earlier ones.
  const key = `${method} ${url.href}`;
  handler.unheeded.delete(key);
  if (!isErrorReply(body, handler.root)) return;

  const summary = `The API answered ${response.status} to ${method} ${describeUrl(url)}, but with an error`;
  handler.unheeded.set(key, new ProviderError(summary, { detail: showReply(body, handler.root) }));

  for (const [name, first] of Object.entries(body)) {
    // To take `data` and find null there is not to have seen the error.
    if (holdsNothing(first)) continue;
    let value = first;
    Object.defineProperty(body, name, {
      get() {
        handler.unheeded.delete(key);
        return value;
      },
      set(next: unknown) {
        value = next;
      },
    });
  }
}
