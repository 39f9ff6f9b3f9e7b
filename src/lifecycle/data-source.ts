import type { DataSourceDefinition } from "../provider/definition.ts";
import { ProviderError } from "../provider/errors.ts";
import { toPlain } from "../schema/to-plain.ts";
import type { Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { type Meta, plainMeta } from "./managed.ts";
import { propose } from "./propose.ts";
import { OVER_CONFIG, takeResult } from "./result.ts";

export function readDataSource(call: Call, source: DataSourceDefinition, config: Value, meta?: Meta): Promise<Value> {
  const { root } = source.block;
  call.root = root;
  call.awaitSecrets(() => root.holds.sensitive);
  const proposed = propose(root, config);
  const read = async (): Promise<Value> => {
    const given = { config: toPlain(root, config, "config"), meta: plainMeta(meta) };
    const data = await call.observe((defer) => call.invoke(source.handlers.read, { ...given, defer }, source.provider));
    if (call.failed) return null;
    if (data === null)
      throw new ProviderError(`${source.name} found nothing`, { detail: "Check its arguments.", code: "not_found" });
    return takeResult(call, root, { handler: "read", data }, proposed, OVER_CONFIG);
  };
  return call.deferrable(read, () => proposed);
}
