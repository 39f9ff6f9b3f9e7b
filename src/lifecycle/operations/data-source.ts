import { ProviderError } from "../../provider/errors.ts";
import type { DataSourceDefinition } from "../../provider/kinds.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import type { Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { type Meta, plainMeta, validateMeta } from "../call/meta.ts";
import { propose } from "../plan/propose.ts";
import { OVER_CONFIG, takeResult } from "../result/take-result.ts";

export function readDataSource(call: Call, source: DataSourceDefinition, config: Value, meta?: Meta): Promise<Value> {
  const { root } = source.block;
  call.root = root;
  call.config = config;
  call.awaitSecrets(() => root.holds.sensitive);
  const proposed = propose(root, config);
  const read = async (): Promise<Value> => {
    if (!(await validateMeta(call, meta))) return null;
    const given = { config: toPlain(root, config, "config"), meta: plainMeta(meta) };
    const data = await call.observe((defer) => call.invoke(source.handlers.read, { ...given, defer }, source.provider));
    if (call.failed) return null;
    if (data === null)
      throw new ProviderError(`${source.name} found nothing`, { detail: "Check its arguments.", code: "not_found" });
    return takeResult(call, root, { handler: "read", data }, proposed, OVER_CONFIG);
  };
  return call.deferrable(read, () => proposed);
}
