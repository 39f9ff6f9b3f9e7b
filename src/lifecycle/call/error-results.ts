/** Keeps a failure that came with a good status from passing for an object, or for success. */
import { isErrorReply, showReply } from "../../http/error-reply.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { Attribute } from "../../schema/define/attribute.ts";

/** Throws if what a handler returned is the API's error, passed on unread. */
export function refuseErrorReply(handler: string, result: unknown, root: Attribute): void {
  if (!isErrorReply(result, root)) return;
  // To a delete, "not found" is as good as success.
  if (handler === "delete" && [result.status, result.code].some((code) => /^4(?:04|10)$/.test(String(code)))) return;
  throw new ProviderError(`The API answered the ${handler} with an error`, { detail: showReply(result, root) });
}
