/**
 * A create whose reply had no id leaves an entry in state that names no object. No request can be made for it, so it
 * would fail every later run. Instead it is let go, and the user is told that the object may be there.
 */
import { isNotFound, ProviderError, unsetInPath } from "../../../provider/errors.ts";
import { namingAttributes, type ResourceDefinition } from "../../../provider/resource.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";

/** The attribute that a create should have given and did not, if that explains why a read or a delete failed. */
export function missingName(resource: ResourceDefinition, state: Value, error: unknown): string | undefined {
  const keyInPath = unsetInPath.get(Object(error));
  // Another client sends `null` as the id, and the API answers that it has no such object, or that this is no id.
  const mayBeAboutName = isNotFound(error) || (error instanceof ProviderError && error.code === "invalid_argument");

  for (const [name, { key, spec }] of resource.block.root.members) {
    const neverGiven = spec.computed && !spec.nullable && isNull(childAt(state, name) ?? null);
    if (!neverGiven) continue;
    if (keyInPath === undefined ? mayBeAboutName && namingAttributes(resource).includes(name) : keyInPath === key)
      return name;
  }
  return undefined;
}

export function warnOfUnnamed(call: Call, name: string): void {
  const detail =
    `State has no ${name} for it, since its create gave none, so the provider cannot reach it. ` +
    "Its entry is taken out of state. If the object was made, import or delete it.";
  call.warn("The object may still exist", { detail });
}
