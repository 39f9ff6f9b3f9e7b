import type { Path } from "../../values/path.ts";
import { parseExact, parseVerbatim } from "./json.ts";

/**
 * A resource's values, as JSON. A whole number past 2^53 is a `bigint`; a fraction too long for a double, its digits.
 *
 * @example
 * const server: Attributes = state.get("acme_server.web");
 */
export type Attributes = Readonly<Record<string, unknown>>;

/**
 * One instance of a resource or data source in state.
 *
 * @example
 * expect(state.resources["acme_server.web"]).toMatchObject({ tainted: true, schemaVersion: 1 });
 */
export interface StateResource {
  /** Such as `acme_server`. */
  readonly type: string;
  readonly values: Attributes;
  readonly tainted: boolean;
  readonly schemaVersion: number;
  readonly sensitivePaths: readonly Path[];
}

/**
 * Terraform's state.
 *
 * @example
 * const state: State = await workspace.state();
 * expect(state.get("acme_server.web").size).toBe("small");
 */
export interface State {
  /** By address: `acme_server.web[0]`, `data.acme_image.base`, `module.app.acme_server.web`. */
  readonly resources: Readonly<Record<string, StateResource>>;
  readonly outputs: Attributes;
  /** The names of the outputs that are sensitive. */
  readonly sensitiveOutputs: readonly string[];
  /** The values at `address`. Throws if the state has none. */
  get(address: string): Attributes;
}

type Step = { type: "get_attr"; value: string } | { type: "index"; value: { value: string | number } };

interface Instance {
  readonly index_key?: string | number;
  readonly deposed?: string;
  readonly status?: string;
  readonly schema_version: number;
  readonly attributes?: Attributes;
  readonly sensitive_attributes?: Step[][];
}

interface Resource {
  readonly module?: string;
  readonly mode: string;
  readonly type: string;
  readonly name: string;
  readonly instances: Instance[];
}

interface StateFile {
  readonly outputs?: Record<string, { value: unknown; sensitive?: boolean }>;
  readonly resources?: Resource[];
}

interface ShownModule {
  readonly resources?: { address: string; deposed_key?: string; values: Attributes }[];
  readonly child_modules?: ShownModule[];
}

const TYPE = /^(string|number|bool|dynamic|list|set|map|object|tuple)$/;

/** Whether something here looks like `{ value, type }`, as a state file writes a dynamic value. */
function mayHoldDynamic(json: unknown): boolean {
  if (typeof json !== "object" || json === null) return false;
  if ("value" in json && "type" in json && TYPE.test(String([json.type].flat()[0]))) return true;
  return Object.values(json).some(mayHoldDynamic);
}

function* shownValues({ resources = [], child_modules = [] }: ShownModule): Generator<[string, Attributes]> {
  for (const { address, deposed_key, values } of resources) if (!deposed_key) yield [address, values];
  for (const child of child_modules) yield* shownValues(child);
}

function addressOf({ module, mode, type, name }: Resource, { index_key, deposed }: Instance): string {
  const key = index_key === undefined ? "" : `[${JSON.stringify(index_key)}]`;
  const address = [module, mode === "data" && mode, type, name + key].filter(Boolean).join(".");
  return deposed ? `${address} (deposed ${deposed})` : address;
}

/** Whether a state file can be read as it is. One that OpenTofu has encrypted would pass for an empty one. */
export function isPlainState(text: string): boolean {
  try {
    return text.trim() === "" || JSON.parse(text).version === 4;
  } catch {
    return false;
  }
}

/** A state file that has forgotten one instance. */
export function withoutInstance(text: string, address: string): string {
  const file = parseVerbatim<StateFile>(text);
  const resources = file.resources?.map((resource) => ({
    ...resource,
    instances: resource.instances.filter((instance) => addressOf(resource, instance) !== address),
  }));
  return JSON.stringify({ ...file, resources });
}

/** Reads a state file. Only the schema tells a dynamic value from an object like it, so `show` settles those. */
export async function readState(text: string, show: () => Promise<string>): Promise<State> {
  const file = parseExact<StateFile>(text.trim() || "{}");
  const instances = (file.resources ?? []).flatMap((resource) =>
    resource.instances.map((instance) => ({
      ...instance,
      type: resource.type,
      address: addressOf(resource, instance),
    })),
  );
  const ambiguous = instances.some(({ attributes = {} }) => Object.values(attributes).some(mayHoldDynamic));
  const root =
    ambiguous &&
    parseExact<{ values?: { root_module: ShownModule } }>((await show()).match(/^\{.*/m)?.[0] ?? "{}").values;
  const shown = new Map(root ? shownValues(root.root_module) : []);

  const resources: Record<string, StateResource> = {};
  for (const { address, type, attributes = {}, status, schema_version, sensitive_attributes = [] } of instances) {
    resources[address] = {
      type,
      values: shown.get(address) ?? attributes,
      tainted: status === "tainted",
      schemaVersion: schema_version,
      sensitivePaths: sensitive_attributes.map((steps) =>
        steps.map((step) => (step.type === "index" ? step.value.value : step.value)),
      ),
    };
  }
  return {
    resources,
    outputs: Object.fromEntries(Object.entries(file.outputs ?? {}).map(([name, { value }]) => [name, value])),
    sensitiveOutputs: Object.keys(file.outputs ?? {}).filter((name) => file.outputs?.[name]?.sensitive),
    get(address) {
      const found = resources[address];
      if (found) return found.values;
      throw new Error(`The state has no ${address}. It has: ${Object.keys(resources).join(", ") || "nothing"}.`);
    },
  };
}
