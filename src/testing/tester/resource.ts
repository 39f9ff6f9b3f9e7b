import { identityAttributes } from "../../lifecycle/operations/resource/identity.ts";
import { listingOf, listResource } from "../../lifecycle/operations/resource/list.ts";
import { moveState, upgradeState } from "../../lifecycle/operations/resource/upgrade.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import { fromPlain } from "../../schema/convert/from-plain.ts";
import { toUnconverted } from "../../schema/convert/to-plain.ts";
import { formatPath, type Path } from "../../values/path.ts";
import type { Value } from "../../values/value.ts";
import { stringifyExact } from "../terraform/json.ts";
import type { Connection } from "./connection.ts";
import { Instance, rawState, type Stored } from "./instance.ts";
import { readConfig, showKeys, viaTerraform } from "./values.ts";

function readIdentity(resource: ResourceDefinition, data: object): Value {
  if (!resource.identity) throw new Error(`${resource.name} has no identity. Import it by its id, as a string.`);
  const report = (path: Path, problem: string): never => {
    throw new Error(`The identity does not fit the schema. ${formatPath(path)}: ${problem}.`);
  };
  const parts = Array.from(identityAttributes(resource), ([name, attribute]): [string, Value] => [
    name,
    fromPlain(attribute, Reflect.get(data, attribute.key), { report }, [attribute.key]),
  ]);
  return new Map(parts);
}

/** Implements `ResourceTester`: plain data on the outside, an `Instance` within. */
export function resourceTester(connection: Connection, resource: ResourceDefinition): object {
  const instance = new Instance(connection, resource);
  const { root } = instance;
  const state = (): unknown => toUnconverted(root, instance.stored.value, "state");
  const adopt = (stored: Stored): unknown => {
    instance.save(stored, false);
    return state();
  };
  return {
    get state() {
      return state();
    },
    get tainted() {
      return instance.tainted;
    },
    async plan(data: unknown) {
      const config = readConfig(root, data, true);
      await connection.begin();
      const { action, planned, replacePaths } = await instance.plan(await instance.refreshed(), config);
      const after = toUnconverted(root, planned.value, "planning");
      return { action, after, replacePaths: replacePaths.map((path) => showKeys(root, path)) };
    },
    async apply(data: unknown) {
      await instance.apply(await connection.accept(data));
      return state();
    },
    async read() {
      await connection.begin();
      instance.save(await instance.refreshed());
      return state();
    },
    async import(id: string | object) {
      await connection.begin();
      return adopt(
        await (typeof id === "string"
          ? instance.imported(id, null)
          : instance.imported("", readIdentity(resource, id))),
      );
    },
    async destroy() {
      await connection.begin();
      await instance.destroy();
    },
    async upgrade(stored: { version: number; state: unknown }) {
      connection.forgetWarnings();
      const raw = rawState(stringifyExact(stored.state));
      return adopt(
        await instance.fetch("upgrade", undefined, (call) => upgradeState(call, resource, stored.version, raw)),
      );
    },
    async move(given: { type: string; state: unknown; version?: number; provider?: string }) {
      connection.forgetWarnings();
      const { type, version = 0, provider = resource.provider.address.source } = given;
      const source = { type, version, provider, state: rawState(stringifyExact(given.state)) };
      return adopt(await instance.fetch("move", undefined, (call, target) => moveState(call, target, source)));
    },
    async list(data: unknown, { limit = 0 }: { limit?: number } = {}) {
      const config = await connection.accept(data, listingOf(resource).block);
      const found: unknown[] = [];
      await connection.request("list", (call) =>
        listResource(call, resource, { config, limit }, async (listed) => {
          found.push(toUnconverted(root, viaTerraform(root, listed.state), "state"));
        }),
      );
      return found;
    },
  };
}
