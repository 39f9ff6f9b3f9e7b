/** Configurations to show and to test with: from the document's examples where those pass its own rules. */
import { isPlainObject } from "../../values/describe.ts";
import { type Field, type FieldType, isNumeric, isSettable } from "../attributes/field.ts";
import { fits, hasSize } from "../attributes/fits.ts";
import { findKey } from "../attributes/words.ts";
import type { Resource } from "../infer/model.ts";
import { standIns } from "./stand-ins.ts";

export type Entries = readonly (readonly [Field, Sample])[];

export type Sample =
  | { readonly kind: "data" | "json"; readonly data: unknown }
  | { readonly kind: "list"; readonly items: readonly Sample[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [string, Sample])[] }
  | { readonly kind: "object"; readonly entries: Entries }
  /** A value that only the user can give. `data` is one that would pass, if there is any. */
  | { readonly kind: "input"; readonly field: Field; readonly data: unknown };

const MAX_ITEMS = 3;

/** Whether free-form data is small, and plain enough for both HCL and TypeScript. An alias in YAML can hide any size. */
function isModest(data: unknown, budget = { left: 40 }): boolean {
  if (--budget.left < 0) return false;
  if (typeof data === "object" && data !== null)
    return Object.entries(data)
      .flat()
      .every((part) => isModest(part, budget));
  return typeof data === "string"
    ? data.length < 400 && data.isWellFormed()
    : data !== null && (typeof data !== "number" || Math.abs(data) < 2 ** 53);
}

function variantOf(type: FieldType & { kind: "union" }, given: unknown): Field | undefined {
  const tag = isPlainObject(given) && type.tag !== undefined ? given[type.tag] : undefined;
  const holds = ({ type: inner }: Field): boolean =>
    inner.kind === "object"
      ? isPlainObject(given) && inner.fields.every(({ key, presence }) => presence !== "required" || key in given)
      : fits(inner, given);
  return type.fields.find(({ key }) => key === tag) ?? type.fields.find(holds) ?? type.fields[0];
}

function sampleOfType(type: FieldType, field: Field, offered: readonly unknown[]): Sample {
  const [anObject] = offered.filter(isPlainObject);
  switch (type.kind) {
    case "object":
      return { kind: "object", entries: entriesOf(type.fields, anObject) };
    case "union": {
      const variant = variantOf(type, offered[0]);
      return { kind: "object", entries: variant ? [[variant, sampleOfType(variant.type, variant, offered)]] : [] };
    }
    case "json":
    case "dynamic":
      return { kind: type.kind === "json" ? "json" : "data", data: offered.find((data) => isModest(data)) ?? {} };
    case "map": {
      const entries = Object.entries(anObject ?? {})
        .filter(([key]) => isModest(key))
        .slice(0, MAX_ITEMS);
      return { kind: "map", entries: entries.map(([key, value]) => [key, sampleOfType(type.element, field, [value])]) };
    }
    case "list":
    case "set": {
      const { minItems = 1, maxItems = MAX_ITEMS } = type.limits;
      const given = offered.filter(Array.isArray).find(({ length }) => length > 0) ?? [];
      const count = Math.max(minItems, Math.min(given.length, maxItems, MAX_ITEMS));
      if (count > 20) return { kind: "input", field: { ...field, type }, data: undefined };
      const items = Array.from({ length: count }, (_, at) =>
        sampleOfType(
          type.element,
          field,
          [given[at], ...standIns(type.element, field, at)].filter((one) => one !== undefined),
        ),
      );
      const distinct =
        type.kind === "set" ? [...new Map(items.map((item) => [Bun.inspect(item), item])).values()] : items;
      return hasSize(distinct.length, type.limits)
        ? { kind: "list", items: distinct }
        : { kind: "input", field: { ...field, type }, data: undefined };
    }
    default: {
      const data = [...offered, ...standIns(type, field, 0)].find(
        (one) => one !== "" && fits(type, one) && (isModest(one) || !offered.includes(one)),
      );
      return data === undefined || field.sensitive
        ? { kind: "input", field: { ...field, type }, data }
        : { kind: "data", data };
    }
  }
}

export const sampleOf = (field: Field, given?: unknown): Sample =>
  sampleOfType(
    field.type,
    field,
    [given, ...field.examples].filter((one) => one !== undefined && one !== null),
  );

/** What is required, and what `example` has. */
function entriesOf(fields: readonly Field[], example: Readonly<Record<string, unknown>> = {}): Entries {
  return fields.flatMap((field) => {
    const given = example[findKey(Object.keys(example), [field.key]) ?? ""] ?? undefined;
    // TypeScript takes an object without its own `constructor` to have one of the wrong type.
    const isWanted =
      (given !== undefined || field.key in {}) && isSettable(field) && !field.identifies && !field.deprecated;
    const sample = field.presence === "required" || isWanted ? sampleOf(field, given) : undefined;
    const isUsable = sample && (field.presence === "required" || sample.kind !== "input" || sample.data !== undefined);
    return isUsable ? [[field, sample] as const] : [];
  });
}

export function firstSample({ fields, create }: Resource): Entries {
  const example = create.operation.body?.examples
    .map((data) => create.body?.envelope.reduce((inner, key) => Object(inner)[key], data))
    .find(isPlainObject);
  // Documents that mark nothing as required still need a name.
  const name = fields.find((field) => field.name === "name" && isSettable(field));
  const named = name && (name.examples.find((one) => fits(name.type, one)) ?? "example");
  return entriesOf(fields, example ?? (name && { [name.key]: named }));
}

const FREE_TEXT = /^(?:description|comment|notes?|summary|title|label|(?:display|friendly)_name)$/;

/** The first sample with one value changed in place, if there is one that any API would let change. */
export function secondSample({ fields, update }: Resource, first: Entries): Entries | undefined {
  const changeable = fields.filter(
    (field) =>
      isSettable(field) &&
      !field.replaces &&
      !field.sensitive &&
      !field.deprecated &&
      !field.identifies &&
      update?.body?.members.has(field.key),
  );
  const rank = ({ name, type, examples }: Field): number =>
    FREE_TEXT.test(name) ? 0 : name === "name" ? 1 : examples.length > 0 && isNumeric(type) ? 2 : 3;
  for (const field of changeable.filter((one) => rank(one) < 3).toSorted((a, b) => rank(a) - rank(b))) {
    const before = first.find(([one]) => one === field)?.[1];
    const now = before?.kind === "data" ? before.data : field.default;
    const others = isNumeric(field.type) ? field.examples : [`${now ?? "example"}-2`, `${now ?? "example"}2`];
    const data = others.find((one) => one !== now && fits(field.type, one));
    if (data !== undefined) return [...first.filter(([one]) => one !== field), [field, { kind: "data", data }]];
  }
  return undefined;
}
