import { ProviderError } from "../../provider/errors.ts";
import type { DataSourceDefinition } from "../../provider/kinds.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Value } from "../../values/value.ts";
import { isMembers, isNull, mapChildren } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { refuseErrorReply } from "../call/error-results.ts";
import { markImported } from "../call/import-mark.ts";
import { type Meta, plainMeta, validateMeta } from "../call/meta.ts";
import { PrivateStore } from "../call/private-data.ts";
import { propose } from "../plan/propose.ts";
import { requireInherited, requireKnownDefaults, withProviderDefaults } from "../plan/provider-defaults.ts";
import { OVER_CONFIG, PARTIAL, takeResult } from "../result/take-result.ts";
import { readResource } from "./resource/read.ts";

export function readDataSource(call: Call, source: DataSourceDefinition, written: Value, meta?: Meta): Promise<Value> {
  const { root } = source.block;
  call.root = root;
  call.config = written;
  const config = withProviderDefaults(call, source, written, (inherited) => requireInherited(call, inherited));
  call.awaitSecrets(() => root.holds.sensitive);
  const proposed = propose(root, config);
  const read = async (): Promise<Value> => {
    if (call.failed || !(await validateMeta(call, meta))) return null;
    requireKnownDefaults(config);
    if (source.resource) return readAsResource(call, source, source.resource, [config, proposed], meta);
    const given = { config: toPlain(root, config, "config"), meta: plainMeta(meta) };
    const data = await call.observe((defer) => call.invoke(source.handlers.read, { ...given, defer }, source.provider));
    if (call.failed) return null;
    if (data === null) throw nothingFound(source);
    refuseErrorReply("read", data, root);
    return takeResult(call, root, { handler: "read", data }, proposed, OVER_CONFIG);
  };
  return call.deferrable(read, () => proposed);
}

const nothingFound = ({ name }: DataSourceDefinition): ProviderError =>
  new ProviderError(`${name} found nothing`, { detail: "Check its arguments.", code: "not_found" });

/** Reads as after an import, with the arguments for the stub, so that a reply means what it does to the resource. */
async function readAsResource(
  call: Call,
  source: DataSourceDefinition,
  resource: ResourceDefinition,
  [config, proposed]: readonly [Value, Value],
  meta: Meta | undefined,
): Promise<Value> {
  const { root } = source.block;
  const privateStore = new PrivateStore();
  markImported(privateStore);
  const data = toPlain(root, config, "config");
  const stub = takeResult(call, resource.block.root, { handler: "read", data }, undefined, PARTIAL);
  const state = await readResource(call, { resource, privateStore, meta }, withProviderDefaults(call, resource, stub));
  call.root = root;
  if (call.failed || call.deferred) return call.failed ? null : proposed;
  if (isNull(state)) throw nothingFound(source);
  return narrowed(root, state);
}

/** A resource's value with only the members that the data source has. */
function narrowed(attribute: Attribute, value: Value): Value {
  const kept =
    attribute.element || !isMembers(value)
      ? value
      : new Map([...value].filter(([name]) => attribute.members.has(name)));
  return mapChildren(kept, (child, key) => narrowed(childOf(attribute, key) ?? attribute, child));
}
