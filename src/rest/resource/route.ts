/** A route is a method and a path with placeholders: `GET /projects/{project}/hooks/{id}`. */
import type { Method } from "./options.ts";

export interface Route {
  readonly method: Method;
  readonly path: string;
  /** Each `{name}` and `{+name}`, in order and without its braces or its plus. */
  readonly placeholders: readonly string[];
}

const ROUTE = /^(GET|POST|PUT|PATCH|DELETE) +(\S+)$/;
const PLACEHOLDER = /\{(\+?)([^{}]+)\}/g;

/** What starts a placeholder that stands for a place in an earlier reply. */
export const FROM_REPLY = "reply.";

export const isRoute = (text: unknown): text is string => typeof text === "string" && ROUTE.test(text);

/** The definition's checks report a text that is no route, so it need not be refused here. */
export function parseRoute(text: string): Route {
  const [, method = "GET", path = ""] = ROUTE.exec(text) ?? [];
  const placeholders = Array.from(path.matchAll(PLACEHOLDER), ([, , name = ""]) => name);
  return { method: method as Method, path, placeholders };
}

/** The attribute that a key such as `metadata.name` reaches into. */
export const topKey = (key: string): string => key.split(".")[0] ?? key;

export const attributesIn = ({ placeholders }: Route): string[] =>
  placeholders.filter((name) => !name.startsWith(FROM_REPLY));

/** Whether the last segment of the path has a placeholder, as in `/servers/{id}` and `/servers/{id}.json`. */
export const endsInPlaceholder = ({ path }: Route): boolean => /\}[^/]*\/?$/.test(path);

/** The values for a route's placeholders in `url`, or `undefined` if `url` is not of that route. */
export function valuesInUrl(route: Route, url: string): Record<string, string> | undefined {
  const [template = ""] = route.path.split("?");
  // Splitting gives the text between placeholders, then each one's plus and name.
  const pieces = template.replace(/\/$/, "").split(PLACEHOLDER);
  let pattern = "";
  for (let index = 0; index < pieces.length; index += 3) {
    pattern += RegExp.escape(pieces[index] ?? "");
    if (index + 1 < pieces.length) pattern += pieces[index + 1] ? "(.+?)" : "([^/]+?)";
  }

  const found = new RegExp(`${pattern}/?$`).exec(URL.parse(url)?.pathname ?? "");
  if (!found) return undefined;
  try {
    return Object.fromEntries(
      found.slice(1).map((text, index) => [route.placeholders[index], decodeURIComponent(text)]),
    );
  } catch {
    return undefined;
  }
}
