/** Builds a request's URL, in which no value can change the route. */
import { maskParameters } from "../log/http/credentials.ts";
import { maskSecrets } from "../log/secrets.ts";
import { ProviderError } from "../provider/errors.ts";
import { numberText } from "../values/number.ts";
import { toParameters } from "./encode.ts";
import type { ReadOptions } from "./options.ts";

function segment(template: string, name: string, value: unknown): string {
  const unfit = (problem: string): ProviderError =>
    new ProviderError(`Cannot fill in {${name}} of ${template}`, {
      detail: `The member "${name}" of path ${problem}. Give a value that names one object.`,
      code: "invalid_argument",
    });
  if (value === undefined) throw unfit("is missing");
  if (value === null) throw unfit("is null");
  if (value === "") throw unfit("is empty");
  if (value === "." || value === "..") throw unfit(`is "${value}", which would lead to another route`);
  if (typeof value === "number" && Number.isFinite(value)) return numberText(value);
  if (!["string", "bigint", "boolean"].includes(typeof value)) throw unfit("is neither a string nor a finite number");
  return encodeURIComponent(String(value).toWellFormed());
}

/** A whole URL is taken as it is, and anything else lies under the base's path. */
export const under = (base: URL, path: string): URL =>
  new URL(/^https?:\/\//i.test(path) ? path : base.href.replace(/\/+$/, "") + path.replace(/^(?=[^/?])/, "/"));

/** Sets these parameters, and leaves the others spelled as they are. */
export function withParameters(url: URL, parameters: URLSearchParams): URL {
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
  const filled = template.replace(/\{([^{}]+)\}/g, (_, name: string) =>
    segment(template, name, Reflect.get(path ?? {}, name)),
  );
  return withParameters(under(base, filled), toParameters(query ?? {}));
}

/** For messages. It has no query, where credentials and long cursors live. */
export const describeUrl = (url: URL): string => maskParameters(maskSecrets(url.origin + url.pathname));
