import type { ResourceDefinition } from "../../../provider/resource.ts";
import { showValue } from "../../../schema/convert/show.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { equal } from "../../../values/equal.ts";
import type { ObjectType } from "../../../values/type.ts";
import { childAt, holdsUnknown, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";

/** The attributes that make up a resource's identity, by name. */
export function identityAttributes(
  { block, identity }: ResourceDefinition,
  root: Attribute = block.root,
): Map<string, Attribute> {
  return new Map((identity?.attributes ?? []).map((name) => [name, root.members.get(name) ?? root]));
}

/** Whether users must give this part of an identity: it has no default, and every object has a value for it. */
export const requiredForImport = ({ spec }: Attribute): boolean =>
  !spec.default && (!spec.optional || Boolean(spec.computed));

export function identityType(resource: ResourceDefinition): ObjectType {
  return {
    kind: "object",
    attributes: new Map(Array.from(identityAttributes(resource), ([name, { type }]) => [name, type])),
  };
}

/** An identity is always derived from state, so the two cannot disagree. It is `undefined` where there is none. */
export function identityOf({ identity }: ResourceDefinition, state: Value): Value | undefined {
  if (!identity || isNull(state)) return undefined;
  return new Map(identity.attributes.map((name) => [name, childAt(state, name) ?? null]));
}

/**
 * An identity is never planned with an unknown in it: Terraform could not show that plan, and OpenTofu could not make
 * it. Until it is known, an existing object keeps its own and a new one has none.
 */
export function plannedIdentity(resource: ResourceDefinition, prior: Value, plan: Value): Value | undefined {
  const planned = identityOf(resource, plan);
  return planned === undefined || holdsUnknown(planned) ? identityOf(resource, prior) : planned;
}

/** Reports each part of the identity that a `read` has changed. A part that had no value may get one. */
export function checkIdentityKept(call: Call, resource: ResourceDefinition, state: Value, refreshed: Value): void {
  for (const [name, attribute] of identityAttributes(resource)) {
    const [before, after] = [childAt(state, name) ?? null, childAt(refreshed, name) ?? null];
    if (isNull(before) || equal(attribute.type, before, after)) continue;
    const detail =
      `\`${name}\` is part of the identity of ${resource.name}. State has ${showValue(attribute, before)}, but ` +
      `\`read\` returned ${showValue(attribute, after)}, so this may be another object. State is unchanged. If it is ` +
      "the same one, remove it from state and import it.\n\nTo mend the provider: if these are two spellings of one " +
      "value, add .equivalent((a, b) => …). If the value can change, take it out of `identity`.";
    call.error(`The provider returned another identity: ${name} has changed`, { detail, path: [name] });
  }
}
