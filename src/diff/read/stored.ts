/** Reads a description back from JSON, which a person or another version may have written. */
import { isPlainObject } from "../../values/describe.ts";
import { MAX_WIRE_DEPTH } from "../../values/path.ts";
import { type Description, FORMAT, RELATIONS, TYPES } from "../describe/description.ts";

type Test = (value: unknown, depth: number) => boolean;

const text: Test = (value) => typeof value === "string";
const count: Test = (value) => Number.isSafeInteger(value);
const digits: Test = (value) => typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value);
const oneOf =
  (...allowed: readonly unknown[]): Test =>
  (value) =>
    allowed.includes(value);
const listOf =
  (test: Test): Test =>
  (value, depth) =>
    Array.isArray(value) && value.every((item) => test(item, depth));
const recordOf =
  (test: Test): Test =>
  (value, depth) =>
    isPlainObject(value) && Object.values(value).every((item) => test(item, depth));

/** Members that neither list names are a later version's, and are let through. */
const object = (required: Record<string, Test>, optional: Record<string, Test> = {}): Test => {
  const [needed, allowed] = [Object.entries(required), Object.entries(optional)];
  return (value, depth) =>
    isPlainObject(value) &&
    depth < MAX_WIRE_DEPTH &&
    needed.every(([name, test]) => test(value[name], depth + 1)) &&
    allowed.every(([name, test]) => value[name] === undefined || test(value[name], depth + 1));
};

const bounds = object({}, { min: digits, max: digits });
const inner: Test = (value, depth) => shape(value, depth);
const shape: Test = object(
  { type: oneOf(...TYPES) },
  {
    element: inner,
    members: recordOf(inner),
    name: text,
    presence: oneOf("required", "optional", "read-only"),
    blocks: bounds,
    length: bounds,
    size: bounds,
    range: bounds,
    choices: listOf(text),
    rules: listOf(text),
    relations: listOf(object({ rule: oneOf(...RELATIONS), names: listOf(text) })),
    default: object({}, { hcl: text }),
    env: object({ name: text }, { others: listOf(text) }),
    providerDefault: object({ name: text }),
  },
);
const entry = object(
  { schema: shape },
  {
    version: count,
    identity: object({ version: count, schema: shape }),
    variadic: shape,
    result: shape,
    movesFrom: listOf(text),
  },
);
const description = object(
  { complete: oneOf(true, false), sections: recordOf(recordOf(entry)) },
  { address: text, unknown: listOf(text) },
);

export const isStoredDescription = (json: unknown): json is { terrabunSchema: unknown } =>
  isPlainObject(json) && "terrabunSchema" in json;

/** `source` names where the JSON came from, in errors. */
export function readStoredDescription(json: unknown, source: string): Description {
  const format = isStoredDescription(json) && json.terrabunSchema;
  if (typeof format === "number" && format > FORMAT) {
    throw new Error(
      `${source} describes its schema in format ${format}, and this terrabun reads ${FORMAT}. Upgrade terrabun.`,
    );
  }
  if (format === FORMAT && description(json, 0)) return json as Description;
  throw new Error(`${source} is not a schema as terrabun writes it. Get the original file, or name the executable.`);
}
