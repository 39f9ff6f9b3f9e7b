import type { Block } from "../../provider/block.ts";
import { showPath } from "../../schema/convert/show.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { Validation } from "../../schema/validate/validation.ts";
import { isNull, isUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";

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

/** Checks each attribute and then, if they pass, has the author's `validate` check the whole. */
async function validateBlock(call: Call, { root, validate }: Block, config: Value, warn: Warnings): Promise<void> {
  call.root = root;
  call.config = config;
  await validateAttributes(call, root, config, warn.ofSchema);
  if (!validate || call.failed || isNull(config) || isUnknown(config)) return;
  const given = { config: toPlain(root, config, "config"), ...(!warn.ofAuthor && { diagnostics: call.errorsOnly }) };
  await call.invoke(validate, given);
}

/** Which warnings the user has yet to see. */
interface Warnings {
  readonly ofSchema: boolean;
  readonly ofAuthor: boolean;
}

/** Validates a block of any kind, when Terraform asks for that. */
export function validateConfig(call: Call, block: Block, config: Value): Promise<void> {
  if (block.deprecated !== undefined) call.warn(`${block.subject} is deprecated`, { detail: block.deprecated });
  return validateBlock(call, block, config, { ofSchema: true, ofAuthor: true });
}

/**
 * Validates a configuration again just before it is used, since parts of it may have been unknown the first time. The
 * user has had its warnings then, apart from what the author says of `newValues`, such as those from the environment.
 */
export function revalidate(call: Call, block: Block, config: Value, { newValues = false } = {}): Promise<void> {
  return validateBlock(call, block, config, { ofSchema: false, ofAuthor: newValues });
}
