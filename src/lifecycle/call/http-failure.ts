/** What HTTP clients throw, in the shapes that the common ones give it. */

import { describeBody, peekBody } from "../../log/http/body.ts";
import { maskParameters } from "../../log/http/credentials.ts";
import { snapshot } from "../../log/snapshot.ts";
import { neverSent, ProviderError } from "../../provider/errors.ts";
import { originals } from "./map-error.ts";

const MAX_REASON = 2000;

const member = (of: unknown, name: string): unknown => Reflect.get(Object(of), name);

/** The bodies of thrown responses, which can be read only while a handler's failure is still being awaited. */
const bodies = new WeakMap<object, string>();

/** The part of a thrown value that holds the status: its `response`, as in axios, ky and got, or itself. */
function replyIn(thrown: unknown): { reply: object; status: number } | undefined {
  for (const reply of [member(thrown, "response"), thrown]) {
    const status = member(reply, "status") ?? member(reply, "statusCode");
    if (typeof status === "number" && status >= 300 && status < 600) return { reply: Object(reply), status };
  }
  return undefined;
}

/** Throws the same again, having read the body of any `Response` in it for `httpFailure`. */
export async function rethrowReadable(thrown: unknown): Promise<never> {
  try {
    for (const candidate of chainOf(thrown)) {
      const reply = replyIn(candidate)?.reply;
      if (reply instanceof Response) bodies.set(reply, await peekBody(reply));
    }
  } catch {
    // A getter of the thrown value has thrown in its turn. Reporting deals with that.
  }
  throw thrown;
}

/** The status and the API's reason, with credentials masked, if what was thrown is a failed HTTP exchange. */
export function httpFailure(thrown: unknown): { summary: string; reason: string } | undefined {
  const { reply, status } = replyIn(thrown) ?? {};
  if (!reply) return undefined;
  const given = [thrown, reply]
    .flatMap((holder) => ["data", "body", "error"].map((name) => member(holder, name)))
    .find((body) => body !== undefined && body !== null && !(body instanceof ReadableStream));
  const text = typeof given === "string" || ArrayBuffer.isView(given) ? given : JSON.stringify(snapshot(given ?? ""));
  const reason = given === undefined ? (bodies.get(reply) ?? "") : describeBody(text as string);
  const statusText = member(reply, "statusText");
  return {
    summary: maskParameters(`The API answered ${status} ${typeof statusText === "string" ? statusText : ""}`.trim()),
    reason: reason.length > MAX_REASON ? `${reason.slice(0, MAX_REASON)}…` : reason,
  };
}

const MAX_CAUSES = 5;

function chainOf(thrown: unknown, left = MAX_CAUSES): unknown[] {
  return thrown === undefined || left < 0 ? [] : [thrown, ...chainOf(member(thrown, "cause"), left - 1)];
}

/** The codes and names of Bun, Node and axios for a connection that failed, broke or stalled. */
const NETWORK =
  /^(?:E(?:CONN\w+|TIMEDOUT|PIPE|NOTFOUND|AI_AGAIN|(?:HOST|NET)UNREACH|RR_NETWORK)|Connection\w+|FailedToOpenSocket|Timeout(?:Error)?)$/;

/** Whether a request failed with no word from the API itself, so that it may have been carried out. */
export function failedOnTheNetwork(thrown: unknown): boolean {
  try {
    const chain = [...chainOf(thrown), ...chainOf(originals.get(Object(thrown)))];
    // A bare refused connection does not prove this: it may have been a client's second try.
    if (chain.some((one) => neverSent.has(Object(one)))) return false;
    return chain.some(
      (one) =>
        (one instanceof ProviderError && (one.code === "unavailable" || one.code === "deadline_exceeded")) ||
        [502, 504].includes(replyIn(one)?.status ?? 0) ||
        ["code", "name"].some((name) => NETWORK.test(String(member(one, name)))),
    );
  } catch {
    return false;
  }
}
