/** Reads the output of `terraform providers schema -json`, which is the wire's schema in other words. */
import { isPlainObject } from "../../values/describe.ts";
import type { Description } from "../describe/description.ts";
import {
  describeWire,
  NESTINGS,
  type WireAttribute,
  type WireBlock,
  type WireFunction,
  type WireIdentity,
  type WireParameter,
  type WireSchema,
} from "../describe/from-wire.ts";

type Json = Readonly<Record<string, unknown>>;

function objectOf(json: unknown = {}): Json {
  if (isPlainObject(json)) return json;
  throw new Error(`expected an object, found ${JSON.stringify(json).slice(0, 40)}`);
}

const each = <T>(json: unknown, read: (one: Json, name: string) => T): Map<string, T> =>
  new Map(Object.entries(objectOf(json ?? {})).map(([name, one]) => [name, read(objectOf(one), name)]));

const all = <T>(json: unknown, read: (one: Json, name: string) => T): T[] => [...each(json, read).values()];

const typeOf = (json: unknown): Uint8Array => Buffer.from(JSON.stringify(json ?? null));

function numberOf(json: unknown = 0): number {
  if (typeof json === "number" && Number.isSafeInteger(json)) return json;
  throw new Error(`expected a whole number, found ${JSON.stringify(json).slice(0, 40)}`);
}

function flagOf(json: unknown = false): boolean {
  if (typeof json === "boolean") return json;
  throw new Error(`expected true or false, found ${JSON.stringify(json).slice(0, 40)}`);
}

function nestingOf({ nesting_mode: mode }: Json): number {
  const nesting = (NESTINGS as readonly unknown[]).indexOf(mode);
  if (nesting > 0) return nesting;
  throw new Error(`${JSON.stringify(mode)} is not a nesting mode`);
}

function attribute(json: Json, name: string): WireAttribute {
  const nested = json.nested_type === undefined ? undefined : objectOf(json.nested_type);
  return {
    name,
    type: typeOf(json.type),
    nestedType: nested && { nesting: nestingOf(nested), attributes: all(nested.attributes, attribute) },
    required: flagOf(json.required),
    optional: flagOf(json.optional),
    computed: flagOf(json.computed),
    sensitive: flagOf(json.sensitive),
    writeOnly: flagOf(json.write_only),
    deprecated: flagOf(json.deprecated),
  };
}

const block = (json: Json): WireBlock => ({
  attributes: all(json.attributes, attribute),
  blockTypes: all(json.block_types, (nested, typeName) => ({
    typeName,
    block: block(objectOf(nested.block)),
    nesting: nestingOf(nested),
    minItems: numberOf(nested.min_items),
    maxItems: numberOf(nested.max_items),
  })),
  deprecated: flagOf(json.deprecated),
  computed: flagOf(json.computed),
});

const schema = (json: Json): WireSchema => ({ version: numberOf(json.version), block: block(objectOf(json.block)) });

function signature(json: Json): WireFunction {
  const parameter = (one: unknown): WireParameter => {
    const { name = "", type, is_nullable } = objectOf(one);
    return { name: String(name), type: typeOf(type), allowNullValue: flagOf(is_nullable) };
  };
  return {
    parameters: [json.parameters ?? []].flat().map(parameter),
    variadicParameter: json.variadic_parameter ? parameter(json.variadic_parameter) : undefined,
    return: { type: typeOf(json.return_type) },
    deprecationMessage: String(json.deprecation_message ?? ""),
  };
}

const identity = (json: Json): WireIdentity => ({
  version: numberOf(json.version),
  identityAttributes: all(json.attributes, (one, name) => ({
    name,
    type: typeOf(one.type),
    requiredForImport: flagOf(one.required_for_import),
  })),
});

/** A CLI leaves out a key that it does not know, and also one that is empty. None prints `provider_meta`. */
const LATER_KEYS = {
  providerMeta: "provider_meta",
  function: "functions",
  ephemeral: "ephemeral_resource_schemas",
  identity: "resource_identity_schemas",
  list: "list_resource_schemas",
  action: "action_schemas",
  stateStore: "state_store_schemas",
} as const;

function describe(json: Json, address: string): Description {
  const described = describeWire({
    provider: schema(objectOf(json.provider)),
    resourceSchemas: each(json.resource_schemas, schema),
    dataSourceSchemas: each(json.data_source_schemas, schema),
    ephemeralResourceSchemas: each(json.ephemeral_resource_schemas, schema),
    listResourceSchemas: each(json.list_resource_schemas, schema),
    actionSchemas: each(json.action_schemas, (one) => ({ schema: schema(one) })),
    stateStoreSchemas: each(json.state_store_schemas, schema),
    functions: each(json.functions, signature),
    identitySchemas: each(json.resource_identity_schemas, identity),
  });
  const parts = Object.keys(LATER_KEYS) as (keyof typeof LATER_KEYS)[];
  return { ...described, address, unknown: parts.filter((part) => json[LATER_KEYS[part]] === undefined) };
}

/** Plans and states have a `format_version` too, but always beside a `terraform_version`. */
export const isTerraformSchemas = (json: unknown): json is Json =>
  isPlainObject(json) && ("provider_schemas" in json || ("format_version" in json && Object.keys(json).length === 1));

/** Of several providers, `wanted` chooses one: by its address, else its namespace and name, else its name. */
export function readTerraformSchemas(json: Json, source: string, wanted?: string): Description {
  if (!/^[01]\./.test(String(json.format_version ?? "1."))) {
    throw new Error(
      `${source} has format_version ${JSON.stringify(json.format_version)}, and this terrabun reads 1. Upgrade terrabun.`,
    );
  }
  const providers = isPlainObject(json.provider_schemas) ? json.provider_schemas : {};
  const addresses = Object.keys(providers);
  if (addresses.length === 0) {
    throw new Error(
      `${source} holds no provider. Run terraform providers schema -json in a folder that requires yours, after terraform init.`,
    );
  }
  const steps = wanted?.toLowerCase().split("/") ?? [];
  const matches = steps.map((_, from) =>
    addresses.filter((one) => `/${one}`.endsWith(`/${steps.slice(from).join("/")}`)),
  );
  const [address, ...others] = matches.find(({ length }) => length > 0) ?? addresses;
  if (address === undefined || others.length > 0) {
    throw new Error(
      `${source} holds ${addresses.join(", ")}. Choose one with terrabun diff --provider, or keep only yours in it.`,
    );
  }
  try {
    return describe(objectOf(providers[address]), address);
  } catch (cause) {
    throw new Error(
      `${source} is not as terraform providers schema -json writes it: ${(cause as Error).message}. Save it again.`,
      { cause },
    );
  }
}
