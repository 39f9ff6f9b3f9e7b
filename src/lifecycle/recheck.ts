import type { Block } from "../provider/block.ts";
import type { Diagnostics } from "../provider/context.ts";
import { toPlain } from "../schema/to-plain.ts";
import { isNull, isUnknown, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { validateAttributes } from "./validate.ts";

/**
 * Validates a configuration just before it is used, where Terraform may have done so only while parts were unknown.
 * Warnings are dropped, since the user has had them then.
 */
export async function recheck(call: Call, { root, validate }: Block, config: Value): Promise<void> {
  call.root = root;
  await validateAttributes(call, root, config, false);
  if (!validate || call.failed || isNull(config) || isUnknown(config)) return;
  const diagnostics: Diagnostics = { error: call.error.bind(call), warn() {} };
  await call.invoke(validate, { config: toPlain(root, config, "config"), diagnostics });
}
