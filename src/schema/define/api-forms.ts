/** The conversions behind `.flat()` and `.parsed()`. */
import { isPlainObject } from "../../values/describe.ts";
import { isFreeForm, markFreeForm } from "../../values/free-form.ts";
import { parseJson } from "../../values/json.ts";
import { plainNumber } from "../../values/number.ts";
import type { Conversion, Spec } from "./spec.ts";

type SpecOf = (builder: unknown) => Spec | undefined;

const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

export const PARSED: Conversion = {
  toApi: (text) => markFreeForm(parseJson(String(text), plainNumber)),
  fromApi: (data) => JSON.stringify(data, (_, part: unknown) => (typeof part === "bigint" ? rawJSON(`${part}`) : part)),
};

const MISFIT = Number.NEGATIVE_INFINITY;

/** How well the API's data fits a member of a union. Among objects, more known keys fit better. */
function fit(spec: Spec | undefined, data: unknown, specOf: SpecOf): number {
  if (!spec) return MISFIT;
  if (spec.convert || spec.kind === "dynamic") return -2;
  const holds = (condition: boolean): number => (condition ? 0 : MISFIT);
  switch (spec.kind) {
    case "enum":
      return typeof data !== "string" ? MISFIT : spec.choices?.includes(data) ? 1 : -1;
    case "string":
    case "json":
      return holds(typeof data === "string");
    case "bool":
      return holds(typeof data === "boolean");
    case "list":
    case "set":
    case "tuple":
      return holds(Array.isArray(data));
    case "map":
      return holds(isPlainObject(data));
    case "object":
    case "union":
      return isPlainObject(data) ? fitOfObject(spec, data, specOf) : MISFIT;
    default:
      return holds(typeof data === "number" || typeof data === "bigint");
  }
}

function fitOfObject({ members = {} }: Spec, data: Record<string, unknown>, specOf: SpecOf): number {
  const HEAVY = 1000;
  const scores = Object.entries(members).map(([key, member]): number => {
    const spec = specOf(member);
    const required = spec && !spec.optional && !spec.computed && !spec.default && !spec.unreadable;
    if ((data[key] ?? null) === null) return required ? -HEAVY : 0;
    return fit(spec, data[key], specOf) < 0 && !spec?.convert ? -HEAVY : required ? 2 : 1;
  });
  return scores.reduce((sum, score) => sum + score, 0);
}

/** A union as most APIs have it: the chosen member's value alone, with its key under `tag` if there is one. */
export function flatForm({ members = {} }: Spec, tag: string | undefined, specOf: SpecOf): Conversion {
  const keys = Object.keys(members);
  const bestFit = (data: unknown): string => {
    const scores = Object.values(members).map((member) => fit(specOf(member), data, specOf));
    const best = Math.max(...scores);
    if (best === MISFIT) throw new Error(`the value fits none of ${keys.join(", ")}`);
    return keys[scores.indexOf(best)] ?? "";
  };
  return {
    remake: (spec) => flatForm(spec, tag, specOf),
    toApi(union) {
      const [key, value] = Object.entries(Object(union))[0] ?? [];
      if (tag === undefined) return value;
      const tagged: unknown = { [tag]: key, ...Object(value) };
      return isFreeForm(value) ? markFreeForm(tagged) : tagged;
    },
    fromApi(data) {
      const key: unknown = (tag !== undefined && Object(data)[tag]) || bestFit(data);
      if (typeof key === "string" && keys.includes(key)) return { [key]: data };
      throw new Error(`${tag} is ${JSON.stringify(key)}, which is none of ${keys.join(", ")}`);
    },
  };
}
