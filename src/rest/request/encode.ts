/** Writes values as JSON, a form or a query, with every digit of their numbers. */
import { ProviderError } from "../provider/errors.ts";
import { numberText } from "../values/number.ts";
import type { RequestOptions } from "./options.ts";

const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

function finite(name: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ProviderError(`Cannot send ${value} as "${name}"`, { detail: "Give a finite number." });
}

const plain = (value: unknown): unknown =>
  value instanceof Map ? Object.fromEntries(value) : value instanceof Set ? [...value] : value;

/** A null element stays in any case, since leaving it out would move the later ones. */
export function toJson(data: unknown, keepNulls: boolean): string {
  return JSON.stringify(data, function (this: unknown, name: string, value: unknown): unknown {
    if (value === null) return keepNulls || Array.isArray(this) ? null : undefined;
    if (typeof value === "bigint") return rawJSON(String(value));
    return typeof value === "number" ? finite(name, value) : plain(value);
  });
}

/** A null that is kept is an empty value. An array repeats its name, but its objects are numbered to stay apart. */
export function toParameters(data: object, keepNulls = false): URLSearchParams {
  if (data instanceof URLSearchParams) return data;
  const parameters = new URLSearchParams();
  const add = (name: string, given: unknown): void => {
    const value = given instanceof Date ? given.toISOString() : plain(given);
    if (value === undefined || value === null) {
      if (value === null && keepNulls) parameters.append(name, "");
    } else if (Array.isArray(value)) {
      for (const [at, element] of value.entries()) {
        const nested = typeof element === "object" && !(element instanceof Date);
        if (element !== null) add(nested ? `${name}[${at}]` : name, element);
      }
    } else if (typeof value === "object") {
      for (const [key, member] of Object.entries(value)) add(name ? `${name}[${key}]` : key, member);
    } else parameters.append(name, typeof value === "number" ? numberText(finite(name, value)) : String(value));
  };
  add("", data);
  return parameters;
}

export function encodeBody(method: string, { body, form }: RequestOptions): { text: string; type: string } | undefined {
  const keepNulls = method === "PATCH";
  if (body === undefined || body === null) {
    return form && { text: String(toParameters(form, keepNulls)), type: "application/x-www-form-urlencoded" };
  }
  if (form) throw new ProviderError("A request has both a body and a form", { detail: "Give one of the two." });
  if (isRaw(body)) {
    throw new ProviderError("A request's body is not JSON data", { detail: "Send other content with client.fetch." });
  }
  return { text: toJson(body, keepNulls), type: "application/json" };
}

const isRaw = (body: unknown): boolean =>
  body instanceof Blob ||
  body instanceof FormData ||
  body instanceof URLSearchParams ||
  body instanceof ReadableStream ||
  body instanceof ArrayBuffer ||
  body instanceof Uint8Array;
