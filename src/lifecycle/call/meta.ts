import type { Block } from "../../provider/block.ts";
import { showPath } from "../../schema/convert/show.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { Validation } from "../../schema/validate/validation.ts";
import { holdsUnknown, type Value } from "../../values/value.ts";
import type { Call } from "./call.ts";

/** A module's `provider_meta` block. */
export interface Meta {
  readonly block: Block;
  readonly value: Value;
}

export const plainMeta = (meta: Meta | undefined): unknown =>
  meta && !holdsUnknown(meta.value) ? toPlain(meta.block.root, meta.value, "config") : null;

/** Terraform never asks for this block to be validated, so each request that brings it does. Gives whether it passes. */
export async function validateMeta(call: Call, meta: Meta | undefined): Promise<boolean> {
  if (!meta) return true;
  const { root } = meta.block;
  const validation = new Validation();
  validation.value(root, meta.value, []);
  await call.wait(Promise.all(validation.pending));
  const errors = validation.problems.filter(({ severity }) => severity === "error");
  for (const { path, message } of errors) {
    call.error(`Invalid value for ${showPath(root, path)} in provider_meta`, { detail: message });
  }
  return errors.length === 0;
}
