/** Writes values as JSON, a form or a query, with every digit of their numbers. */
import { ProviderError } from "../../provider/errors.ts";
import { numberText } from "../../values/number.ts";

const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

function finite(name: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ProviderError(`Cannot send ${value} as "${name}"`, { detail: "Give a finite number." });
}

export const scalarText = (name: string, value: unknown): string =>
  typeof value === "number" ? numberText(finite(name, value)) : String(value);

/** Whether the null members of this object are sent. */
export type KeepsNulls = (holder: unknown) => boolean;

const plain = (value: unknown): unknown =>
  value instanceof Map ? Object.fromEntries(value) : value instanceof Set ? [...value] : value;

/** A null element stays in any case, since leaving it out would move the later ones. */
export function toJson(data: unknown, keepsNulls: KeepsNulls): string {
  return JSON.stringify(data, function (this: unknown, name: string, value: unknown): unknown {
    if (value === null) return Array.isArray(this) || keepsNulls(this) ? null : undefined;
    if (typeof value === "bigint") return rawJSON(String(value));
    return typeof value === "number" ? finite(name, value) : plain(value);
  });
}

/** A null that is kept is an empty value. An array repeats its name, but its objects are numbered to stay apart. */
export function toParameters(data: object, keepsNulls: KeepsNulls = () => false): URLSearchParams {
  if (data instanceof URLSearchParams) return data;
  const parameters = new URLSearchParams();
  const add = (name: string, given: unknown, holder?: unknown): void => {
    const value = given instanceof Date ? given.toISOString() : plain(given);
    if (value === undefined || value === null) {
      if (value === null && keepsNulls(holder)) parameters.append(name, "");
    } else if (Array.isArray(value)) {
      for (const [at, element] of value.entries()) {
        const nested = typeof element === "object" && !(element instanceof Date);
        if (element !== null) add(nested ? `${name}[${at}]` : name, element);
      }
    } else if (typeof value === "object") {
      for (const [key, member] of Object.entries(value)) add(name ? `${name}[${key}]` : key, member, value);
    } else parameters.append(name, scalarText(name, value));
  };
  add("", data);
  return parameters;
}
