/** Builds a request's URL, in which no value can change the route. */
import { maskParameters } from "../log/http/credentials.ts";
import { maskSecrets } from "../log/secrets.ts";
import { ProviderError, unsetInPath } from "../provider/errors.ts";
import { runningHandler } from "../provider/running-handler.ts";
import { numberText } from "../values/number.ts";
import type { ReadOptions } from "./options.ts";
import { toParameters } from "./request/encode.ts";

/** A `{+name}` in a whole URL, before its path has begun. */
const IN_ORIGIN = /^https?:\/\/[^/]*\{\+/i;

/** If the API has stored `web` as `web-1`, then `web` is somebody else's, although the plan still says so. */
function inApiForm(key: string, value: unknown): unknown {
  const rewritten = runningHandler()?.rewrittenNames?.get(key);
  return rewritten && rewritten.configured === value ? rewritten.kept : value;
}

/** The text for a `{name}`, which is one segment, or for a `{+name}`, which keeps its slashes. */
function fill(template: string, placeholder: string, values: object): string {
  const keepsSlashes = placeholder.startsWith("+");
  const name = keepsSlashes ? placeholder.slice(1) : placeholder;
  const value = inApiForm(name, Reflect.get(values, name));
  const unfit = (problem: string): ProviderError =>
    new ProviderError(`Cannot fill in {${placeholder}} of ${template}`, {
      detail: `The member "${name}" of path ${problem}. Give a value that names one object.`,
      code: "invalid_argument",
    });
  if (keepsSlashes && IN_ORIGIN.test(template)) throw unfit("would be part of the host, so put a slash before it");
  if (value === undefined) throw unfit("is missing");
  if (value === null) {
    const error = unfit("is null");
    unsetInPath.set(error, name);
    throw error;
  }
  if (value === "") throw unfit("is empty");
  if (value === "." || value === "..") throw unfit(`is "${value}", which would lead to another route`);
  if (typeof value === "number" && Number.isFinite(value)) return numberText(value);
  if (!["string", "bigint", "boolean"].includes(typeof value)) throw unfit("is neither a string nor a finite number");

  const text = String(value).toWellFormed();
  const segments = keepsSlashes ? text.split("/") : [text];
  if (segments.includes("")) throw unfit("starts or ends with a slash, or has two in a row");
  if (segments.includes(".") || segments.includes("..")) {
    throw unfit('has a segment "." or "..", which would lead to another route');
  }
  return segments.map(encodeURIComponent).join("/");
}

/** A whole URL is taken as it is, and anything else lies under the base's path. */
export const under = (base: URL, path: string): URL =>
  new URL(/^https?:\/\//i.test(path) ? path : base.href.replace(/\/+$/, "") + path.replace(/^(?=[^/?])/, "/"));

/** Sets these parameters, and leaves the others spelled as they are. */
export function withParameters(url: URL, parameters: URLSearchParams): URL {
  // Most requests have no query, and each comes through here twice.
  if (parameters.size === 0 && !url.href.includes("?")) return url;
  const result = withoutParameters(url, (name) => parameters.has(name));
  // Not every server reads a plus as a space.
  result.search = [result.search.slice(1), String(parameters).replaceAll("+", "%20")].filter(Boolean).join("&");
  return result;
}

export function withoutParameters(url: URL, unwanted: (name: string, value: string) => boolean): URL {
  const result = new URL(url);
  const pairs = url.search.slice(1).split("&");
  result.search = pairs.filter((pair) => ![...new URLSearchParams(pair)].some((it) => unwanted(...it))).join("&");
  return result;
}

export function buildUrl(base: URL, template: string, { path, query }: ReadOptions): URL {
  const filled = template.replace(/\{([^{}]+)\}/g, (_, placeholder: string) => fill(template, placeholder, path ?? {}));
  return withParameters(under(base, filled), toParameters(query ?? {}));
}

const routeOf = ({ origin, pathname }: URL): string => origin + pathname.replace(/\/+$/, "");

/** Many frameworks redirect only to add or drop a last slash. */
export const isSameRoute = (a: URL, b: URL): boolean => routeOf(a) === routeOf(b);

/** For messages. It has no query, where credentials and long cursors live. */
export const describeUrl = (url: URL): string => maskParameters(maskSecrets(url.origin + url.pathname));
