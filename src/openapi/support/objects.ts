/** Finds objects, and the ids that name them. */
import { NotFoundError, ProviderError } from "terrabun";
import type { Values } from "./bodies.ts";

/** What lies under these keys, if anything does. */
export const at = (data: unknown, ...keys: readonly string[]): unknown =>
  keys.reduce(
    (inner, key) => (typeof inner === "object" && inner !== null ? Reflect.get(inner, key) : undefined),
    data,
  );

/** Null for an object that is not there. */
export async function orNull<T>(request: Promise<T>): Promise<T | null> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof NotFoundError) return null;
    throw error;
  }
}

/** The item of a list that has these values. */
export async function findIn<T>(items: AsyncIterable<T>, values: Values, keys: readonly string[]): Promise<T> {
  for await (const item of items) {
    if (keys.every((key) => String(at(item, key)) === String(values[key]))) return item;
  }
  throw new NotFoundError();
}

/** Before a PUT, which would take over an object that someone else made, and later delete it. */
export async function refuseExisting(request: Promise<unknown>): Promise<void> {
  if ((await orNull(request)) === null) return;
  throw new ProviderError("The object exists already", {
    detail: "Import it, or give this one another name.",
    code: "already_exists",
  });
}

/** The last part of a URL's path. */
export function lastSegment(url: unknown): string | undefined {
  const path = typeof url === "string" ? URL.parse(url, "https://host")?.pathname : undefined;
  const segment = path
    ?.split("/")
    .findLast(Boolean)
    ?.replace(/\.json$/, "");
  return segment && decodeURIComponent(segment);
}

/** The id of a new object, where the API's document does not say how it is told. */
export function idIn({ body, headers }: { readonly body: unknown; readonly headers: Headers }, key: string): unknown {
  const told = typeof body === "object" ? (at(body, key) ?? at(body, "id")) : undefined;
  return told ?? lastSegment(headers.get("location")) ?? body;
}

export function asText(id: unknown): string {
  if (id !== "" && ["string", "number", "bigint"].includes(typeof id)) return String(id);
  throw new ProviderError("The API did not say which id to use", {
    detail: "The request has been accepted. If it made an object, that is not in state: import or delete it.",
  });
}

function digits(id: unknown, form: RegExp): string {
  const text = asText(id);
  if (form.test(text)) return text;
  throw new ProviderError(`${JSON.stringify(text)} is not a number`, {
    detail: "This part of an id must be one.",
    code: "invalid_argument",
  });
}

export const asNumber = (id: unknown): number => Number(digits(id, /^-?\d+(?:\.\d+)?$/));

export const asBigInt = (id: unknown): bigint => BigInt(digits(id, /^-?\d+$/));

/** The parts of an import's id. The last may have slashes of its own. */
export function partsOf(id: string | null, names: readonly string[]): string[] {
  const given = (id ?? "").split("/");
  const parts = [...given.slice(0, names.length - 1), given.slice(names.length - 1).join("/")];
  if (parts.length === names.length && parts.every(Boolean)) return parts;
  const form = names.map((name) => `<${name}>`).join("/");
  throw new ProviderError("Invalid import id", { detail: `Give it as ${form}.`, code: "invalid_argument" });
}
