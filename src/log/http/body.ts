import { CUT } from "../secrets.ts";
import { maskBody } from "./credentials.ts";

const MAX_BYTES = 16_000;
/** How long the log waits for a body before the caller gets it. */
const WAIT_MS = 250;

function show(bytes: Uint8Array, complete: boolean): string {
  const whole = complete && bytes.length <= MAX_BYTES;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes.subarray(0, MAX_BYTES), { stream: !whole });
    if (text.includes("\0")) return "[binary]";
    if (whole) return maskBody(text);
    // Half an escape would keep the start of a secret from being recognised.
    const masked = maskBody(text.replace(/\\(?:u[\da-fA-F]{0,3})?$/, "") + CUT);
    return masked.endsWith(CUT) ? masked : masked + CUT;
  } catch {
    return "[binary]";
  }
}

/** A stream of events never ends, and the secrets among a multipart's fields cannot be told by their keys. */
export const isUnshowable = (headers: Headers): boolean =>
  /^(?:text\/event-stream|multipart\/)/i.test(headers.get("content-type") ?? "");

/** The start of a message's body, read from a copy. It never throws: the caller's own read will. */
export async function peekBody(message: Request | Response): Promise<string> {
  if (isUnshowable(message.headers)) return "[not shown]";
  const chunks: Uint8Array[] = [];
  let complete = false;
  const late = Promise.withResolvers<undefined>();
  const timer = setTimeout(late.resolve, WAIT_MS);
  try {
    const reader = message.clone().body?.getReader();
    if (!reader) return "";
    for (let size = 0; size <= MAX_BYTES && !complete; ) {
      const next = await Promise.race([reader.read(), late.promise]);
      if (!next) break;
      complete = next.done;
      if (next.value) chunks.push(Buffer.from(next.value));
      size += next.value?.length ?? 0;
    }
    // This settles only when the caller is done with the original.
    reader.cancel().catch(() => {});
  } catch {
    complete = false;
  } finally {
    clearTimeout(timer);
  }
  return show(Buffer.concat(chunks), complete);
}

/** The body given to `fetch`, if it can be read without using it up. */
export function describeBody(body: NonNullable<RequestInit["body"]>): string {
  if (typeof body === "string" || body instanceof URLSearchParams) {
    return show(Buffer.from(String(body).slice(0, MAX_BYTES + 1)), true);
  }
  if (ArrayBuffer.isView(body)) return show(new Uint8Array(body.buffer, body.byteOffset, body.byteLength), true);
  return body instanceof ArrayBuffer ? show(new Uint8Array(body), true) : "[not shown]";
}
