import { signatureOf } from "../lifecycle/function.ts";
import { identityAttributes, requiredForImport } from "../lifecycle/identity.ts";
import type { Block } from "../provider/block.ts";
import type { FunctionDefinition } from "../provider/definition.ts";
import type { ResourceDefinition } from "../provider/resource.ts";
import type { Attribute } from "../schema/attribute.ts";
import { isValueRule } from "../schema/check.ts";
import { encodeType } from "../values/type.ts";
import type * as wire from "./generated/tfplugin6.ts";
import type { Protocol } from "./rpc.ts";
import { NO_BYTES } from "./wire-values.ts";

const MARKDOWN: wire.StringKind = 1;
const SINGLE = 1;
const GROUP = 5;
const NESTING: Partial<Record<Attribute["kind"], 2 | 3 | 4>> = { list: 2, set: 3, map: 4 };

function said(
  description = "",
  deprecated?: string,
): Pick<wire.Schema_Block, "description" | "descriptionKind" | "deprecated" | "deprecationMessage"> {
  return {
    description,
    descriptionKind: MARKDOWN,
    deprecated: deprecated !== undefined,
    deprecationMessage: deprecated ?? "",
  };
}

const membersOf = (attribute: Attribute): [string, Attribute][] => [...(attribute.element ?? attribute).members];

/** `repeated` says whether it stands somewhere inside the elements of a collection. */
function attributeSchema(
  name: string,
  attribute: Attribute,
  protocol: Protocol,
  repeated: boolean,
): wire.Schema_Attribute {
  const { spec, configurable, optional } = attribute;
  // Protocol 5 has no nested attributes, so there they are types, and one secret member makes the whole sensitive.
  const nested = attribute.form === "nested" && protocol === 6;
  const within = repeated || attribute.element !== undefined;
  const members = nested
    ? membersOf(attribute).map(([key, member]) => attributeSchema(key, member, protocol, within))
    : [];
  // Terraform crashes if such a type has optional members, once one element sets the attribute and another does not.
  const constraint = configurable && !(repeated && attribute.computed);
  return {
    name,
    type: nested ? NO_BYTES : encodeType(attribute.type, constraint),
    nestedType: nested
      ? { attributes: members, nesting: NESTING[attribute.kind] ?? SINGLE, minItems: 0, maxItems: 0 }
      : undefined,
    required: configurable && !optional,
    optional: configurable && optional,
    computed: attribute.computed || !configurable,
    sensitive: nested ? (attribute.element ?? attribute).sensitive : attribute.holds.sensitive,
    writeOnly: attribute.writeOnly,
    ...said(spec.description, spec.deprecated),
  };
}

function itemLimits({ kind, element, optional, spec }: Attribute): { minItems: number; maxItems: number } {
  if (!element) return optional || spec.block === "group" ? { minItems: 0, maxItems: 0 } : { minItems: 1, maxItems: 1 };
  // Terraform rejects limits on a map of blocks. Validation still applies the rule.
  const size = kind === "map" ? undefined : spec.checks?.filter(isValueRule).find((rule) => rule.size)?.size;
  return { minItems: size?.min ?? 0, maxItems: size?.max ?? 0 };
}

function blockSchema(
  attribute: Attribute,
  protocol: Protocol,
  about: Pick<Attribute["spec"], "description" | "deprecated">,
  repeated = false,
): wire.Schema_Block {
  const within = repeated || attribute.element !== undefined;
  const block: wire.Schema_Block = {
    version: 0,
    attributes: [],
    blockTypes: [],
    ...said(about.description, about.deprecated),
  };
  for (const [name, member] of membersOf(attribute)) {
    if (member.form === "block") {
      const nesting = NESTING[member.kind] ?? (member.spec.block === "group" ? GROUP : SINGLE);
      block.blockTypes.push({
        typeName: name,
        block: blockSchema(member, protocol, member.spec, within),
        nesting,
        ...itemLimits(member),
      });
    } else {
      block.attributes.push(attributeSchema(name, member, protocol, within));
    }
  }
  return block;
}

export const encodeSchema = (block: Block, protocol: Protocol, version = 0): wire.Schema => ({
  version,
  block: blockSchema(block.root, protocol, block),
});

export function encodeIdentitySchema(resource: ResourceDefinition): wire.ResourceIdentitySchema {
  const attributes = Array.from(identityAttributes(resource), ([name, attribute]) => ({
    name,
    type: encodeType(attribute.type),
    requiredForImport: requiredForImport(attribute),
    optionalForImport: !requiredForImport(attribute),
    description: attribute.spec.description ?? "",
  }));
  return { version: resource.identity?.version ?? 0, identityAttributes: attributes };
}

export function encodeFunction(definition: FunctionDefinition): wire.FunctionMessage {
  const { parameters, variadic, returns } = signatureOf(definition);
  const parameter = ([name, { type, optional, spec }]: readonly [string, Attribute]): wire.Function_Parameter => ({
    name,
    type: encodeType(type, true),
    allowNullValue: optional || Boolean(spec.nullable),
    allowUnknownValues: false,
    ...said(spec.description),
  });
  return {
    parameters: parameters.map(parameter),
    variadicParameter: variadic && parameter(variadic),
    return: { type: encodeType(returns.type) },
    summary: definition.summary,
    ...said(definition.block.description, definition.block.deprecated),
  };
}
