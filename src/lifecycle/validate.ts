import type { Block } from "../provider/block.ts";
import type { Attribute } from "../schema/attribute.ts";
import { showPath } from "../schema/show.ts";
import { toPlain } from "../schema/to-plain.ts";
import { Validation } from "../schema/validate-value.ts";
import { isNull, isUnknown, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";

/** Reports every problem that the schema finds in a configuration. */
export async function validateAttributes(call: Call, root: Attribute, config: Value, warnings = true): Promise<void> {
  const validation = new Validation(call.capabilities);
  validation.value(root, config, []);
  if (validation.pending.length > 0) await call.wait(Promise.all(validation.pending));
  for (const { severity, path, is, message } of validation.problems) {
    const name = showPath(root, path);
    if (severity === "error") call.error(`Invalid value for ${name}`, { detail: message, path });
    else if (warnings) call.warn(`${name} is ${is}`, { detail: message, path });
  }
}

/** Validates a block of any kind: each attribute, then the whole. */
export async function validateConfig(call: Call, block: Block, config: Value): Promise<void> {
  const { root, subject, deprecated, validate } = block;
  call.root = root;
  if (deprecated !== undefined) call.warn(`${subject} is deprecated`, { detail: deprecated });
  await validateAttributes(call, root, config);
  if (!validate || call.failed || isNull(config) || isUnknown(config)) return;
  await call.invoke(validate, { config: toPlain(root, config, "config") });
}
