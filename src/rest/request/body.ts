/** Turns a request's `body`, `form`, `multipart` or `text` into what is sent. */
import { ProviderError } from "../../provider/errors.ts";
import { isFreeForm } from "../../values/free-form.ts";
import type { RequestOptions } from "../options.ts";
import { invalid } from "../settings.ts";
import { type KeepsNulls, scalarText, toJson, toParameters } from "./encode.ts";
import { type Part, toMultipart } from "./multipart.ts";

export interface Body {
  readonly content: string | Uint8Array;
  readonly type: string;
}

const KINDS = ["body", "form", "multipart", "text"] as const;

const isRaw = (body: unknown): boolean =>
  body instanceof Blob ||
  body instanceof FormData ||
  body instanceof URLSearchParams ||
  body instanceof ReadableStream ||
  body instanceof ArrayBuffer ||
  body instanceof Uint8Array;

const isGiven = <T>(value: T): value is NonNullable<T> => value !== undefined && value !== null;

function nullRule(method: string, { nulls }: RequestOptions): KeepsNulls {
  if (isGiven(nulls) && nulls !== "keep") throw invalid("option nulls", 'Give "keep", or leave it out.');
  return method === "PATCH" || nulls === "keep" ? () => true : isFreeForm;
}

/** As OpenAPI has it by default: an array repeats its name, and an object is a part of JSON. */
function partsOf(name: string, value: unknown, keepsNulls: KeepsNulls): Part[] {
  if (!isGiven(value)) return [];
  if (value instanceof Blob) return [{ name, content: value }];
  if (value instanceof Uint8Array || value instanceof ArrayBuffer) return [{ name, content: new Blob([value]) }];
  if (value instanceof Date) return [{ name, content: value.toISOString() }];
  if (Array.isArray(value) || value instanceof Set) return [...value].flatMap((one) => partsOf(name, one, keepsNulls));
  if (typeof value !== "object") return [{ name, content: scalarText(name, value) }];
  if (isRaw(value)) throw invalid(`multipart field "${name}"`, "Give a text, bytes, a File or JSON data.");
  return [{ name, content: toJson(value, keepsNulls), type: "application/json" }];
}

function multipartBody(fields: object, keepsNulls: KeepsNulls): Promise<Body> {
  if (typeof fields !== "object") throw invalid("option multipart", "Give an object of fields by name.");
  const entries = Symbol.iterator in fields ? [...(fields as Iterable<[string, unknown]>)] : Object.entries(fields);
  const emptied = keepsNulls(fields) ? "" : null;
  const parts = entries.flatMap(([name, value]) => partsOf(name, value === null ? emptied : value, keepsNulls));
  return toMultipart(parts);
}

/** `jsonType` is the client's own name for JSON, such as JSON:API's, if it has one. */
export async function encodeBody(
  method: string,
  options: RequestOptions,
  jsonType: string | null,
): Promise<Body | undefined> {
  const [kind, another] = KINDS.filter((name) => isGiven(options[name]));
  if (another)
    throw new ProviderError(`A request has both a ${kind} and a ${another}`, { detail: "Give one of the two." });

  const { body, form, multipart, text } = options;
  const keepsNulls = nullRule(method, options);
  if (isGiven(form))
    return { content: String(toParameters(form, keepsNulls)), type: "application/x-www-form-urlencoded" };
  if (isGiven(multipart)) return multipartBody(multipart, keepsNulls);
  if (isGiven(text)) {
    if (typeof text !== "string") throw invalid("option text", "Give a string. Data goes in body.");
    return { content: text, type: "text/plain; charset=utf-8" };
  }
  if (!isGiven(body)) return undefined;
  if (isRaw(body)) {
    const detail = "Give it as form, multipart or text, or send it with client.fetch.";
    throw new ProviderError("A request's body is not JSON data", { detail });
  }
  return { content: toJson(body, keepsNulls), type: jsonType || "application/json" };
}
