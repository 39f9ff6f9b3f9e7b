import type { ResourceDefinition } from "../provider/resource.ts";
import type { Attribute } from "../schema/attribute.ts";
import type { ObjectType } from "../values/type.ts";
import { childAt, holdsUnknown, isNull, type Value } from "../values/value.ts";

/** The attributes that make up a resource's identity, by name. */
export function identityAttributes({ block, identity }: ResourceDefinition): Map<string, Attribute> {
  return new Map((identity?.attributes ?? []).map((name) => [name, block.root.members.get(name) ?? block.root]));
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

/** Terraform accepts an unknown identity only for an object that is yet to be made. */
export function plannedIdentity(resource: ResourceDefinition, prior: Value, plan: Value): Value | undefined {
  const planned = identityOf(resource, plan);
  return !isNull(prior) && (planned === undefined || holdsUnknown(planned)) ? identityOf(resource, prior) : planned;
}
