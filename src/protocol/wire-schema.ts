import { signatureOf } from "../lifecycle/operations/function.ts";
import { identityAttributes, requiredForImport } from "../lifecycle/operations/resource/identity.ts";
import { indispensableDeprecated } from "../lifecycle/plan/deprecated.ts";
import type { Block } from "../provider/block.ts";
import type { FunctionDefinition } from "../provider/kinds.ts";
import type { ResourceDefinition } from "../provider/resource.ts";
import { type Attribute, isComputedBlock } from "../schema/define/attribute.ts";
import { isValueRule } from "../schema/validate/rule-kinds.ts";
import { encodeType, type Type } from "../values/type.ts";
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

const membersOf = (attribute: Attribute): Attribute["members"] => (attribute.element ?? attribute).members;

const encodedTypes = new Map<string, Uint8Array>();

/** Nearly every attribute is a scalar or a collection of scalars, so those are encoded once. */
function typeBytes(type: Type, constraint: boolean): Uint8Array {
  const inner = "element" in type && !type.boxed ? type.element : type;
  if (inner.kind !== "string" && inner.kind !== "number" && inner.kind !== "bool") return encodeType(type, constraint);
  const key = inner === type ? type.kind : `${type.kind} ${inner.kind}`;
  const bytes = encodedTypes.get(key) ?? encodeType(type);
  encodedTypes.set(key, bytes);
  return bytes;
}

/** Where an attribute or block stands, as far as that bears on how Terraform is told of it. */
interface Place {
  readonly protocol: Protocol;
  /** Somewhere inside the elements of a collection. */
  readonly repeated: boolean;
  /** Directly inside a computed block, where Terraform wants everything marked as computed. Validation knows better. */
  readonly inComputedBlock: boolean;
  /** The deprecated attributes and blocks that Terraform must not know to be so. */
  readonly unmarked: ReadonlySet<Attribute>;
}

const inside = (attribute: Attribute, place: Place): Place => ({
  protocol: place.protocol,
  unmarked: place.unmarked,
  repeated: place.repeated || attribute.element !== undefined,
  inComputedBlock: attribute.form === "block" && (place.inComputedBlock || isComputedBlock(attribute)),
});

function saidOf(attribute: Attribute, { unmarked }: Place): ReturnType<typeof said> {
  const { description, deprecated } = attribute.spec;
  if (deprecated === undefined || !unmarked.has(attribute)) return said(description, deprecated);
  return said([description, `**Deprecated.** ${deprecated}`].filter(Boolean).join("\n\n"));
}

function attributeSchema(name: string, attribute: Attribute, place: Place): wire.Schema_Attribute {
  const { configurable } = attribute;
  const optional = attribute.optional || place.inComputedBlock;
  // Protocol 5 has no nested attributes, so there they are types, and one secret member makes the whole sensitive.
  const nested = attribute.form === "nested" && place.protocol === 6;
  const { description, descriptionKind, deprecated, deprecationMessage } = saidOf(attribute, place);
  const computed = attribute.computed || !configurable || place.inComputedBlock;
  // Terraform crashes if such a type has optional members, once one element sets the attribute and another does not.
  const constraint = configurable && !(place.repeated && computed);
  return {
    name,
    type: nested ? NO_BYTES : typeBytes(attribute.type, constraint),
    nestedType: nested ? nestedType(attribute, inside(attribute, place)) : undefined,
    required: configurable && !optional,
    optional: configurable && optional,
    computed,
    sensitive: nested ? (attribute.element ?? attribute).sensitive : attribute.holds.sensitive,
    writeOnly: attribute.writeOnly,
    description,
    descriptionKind,
    deprecated,
    deprecationMessage,
  };
}

function nestedType(attribute: Attribute, place: Place): wire.Schema_Object {
  const attributes: wire.Schema_Attribute[] = [];
  for (const [name, member] of membersOf(attribute)) attributes.push(attributeSchema(name, member, place));
  return { attributes, nesting: NESTING[attribute.kind] ?? SINGLE, minItems: 0, maxItems: 0 };
}

const NO_LIMITS = { minItems: 0, maxItems: 0 };

function itemLimits({ kind, element, optional, spec }: Attribute): typeof NO_LIMITS {
  if (!element) return optional || spec.block === "group" ? NO_LIMITS : { minItems: 1, maxItems: 1 };
  // Terraform rejects limits on a map of blocks. Validation still applies the rule.
  const size = kind === "map" ? undefined : spec.checks?.filter(isValueRule).find((rule) => rule.size)?.size;
  return { minItems: size?.min ?? 0, maxItems: size?.max ?? 0 };
}

function blockSchema(attribute: Attribute, outer: Place): wire.Schema_Block {
  const place = inside(attribute, outer);
  const block: wire.Schema_Block = {
    version: 0,
    attributes: [],
    blockTypes: [],
    computed: place.inComputedBlock,
    ...saidOf(attribute, outer),
  };
  for (const [name, member] of membersOf(attribute)) {
    if (member.form === "block") {
      const nested = blockSchema(member, place);
      const nesting = NESTING[member.kind] ?? (member.spec.block === "group" ? GROUP : SINGLE);
      block.blockTypes.push({
        typeName: name,
        block: nested,
        nesting,
        ...(nested.computed ? NO_LIMITS : itemLimits(member)),
      });
    } else {
      block.attributes.push(attributeSchema(name, member, place));
    }
  }
  return block;
}

export function encodeSchema(
  block: Block,
  protocol: Protocol,
  root: Attribute = block.outline(),
  unmarked = new Set<Attribute>(),
): wire.Schema {
  const schema = blockSchema(root, { protocol, repeated: false, inComputedBlock: false, unmarked });
  return { version: 0, block: { ...schema, ...said(block.description, block.deprecated) } };
}

export function encodeResourceSchema(resource: ResourceDefinition, protocol: Protocol): wire.Schema {
  const { block, version } = resource;
  const root = block.outline();
  return { ...encodeSchema(block, protocol, root, indispensableDeprecated(resource, root)), version };
}

export function encodeIdentitySchema(resource: ResourceDefinition): wire.ResourceIdentitySchema {
  const root = resource.block.outline(resource.identity?.attributes);
  const attributes = Array.from(identityAttributes(resource, root), ([name, attribute]) => ({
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
