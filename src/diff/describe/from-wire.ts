/** Describes a provider from what it tells Terraform, on either protocol. */
import type * as wire from "../../protocol/generated/tfplugin6.ts";
import { parseType, type Type } from "../../values/type.ts";
import { byName, type Description, type Entry, FORMAT, type Section, type Shape, stated } from "./description.ts";

/** The fields that are read here. Protocol 5 has them too, apart from the optional ones. */
export interface WireAttribute
  extends Pick<wire.Schema_Attribute, "name" | "type" | "required" | "optional" | "computed">,
    Pick<wire.Schema_Attribute, "sensitive" | "writeOnly" | "deprecated"> {
  readonly nestedType?: { readonly nesting: number; readonly attributes: readonly WireAttribute[] } | undefined;
}

export interface WireBlock {
  readonly attributes: readonly WireAttribute[];
  readonly blockTypes: readonly WireNestedBlock[];
  readonly deprecated: boolean;
  readonly computed?: boolean;
}

interface WireNestedBlock extends Pick<wire.Schema_NestedBlock, "typeName" | "minItems" | "maxItems"> {
  readonly nesting: number;
  readonly block?: WireBlock | undefined;
}

export interface WireSchema {
  readonly version: number;
  readonly block?: WireBlock | undefined;
}

export type WireParameter = Pick<wire.Function_Parameter, "name" | "type" | "allowNullValue">;

export interface WireFunction extends Pick<wire.FunctionMessage, "return" | "deprecationMessage"> {
  readonly parameters: readonly WireParameter[];
  readonly variadicParameter?: WireParameter | undefined;
}

export interface WireIdentity {
  readonly version: number;
  readonly identityAttributes: readonly Pick<
    wire.ResourceIdentitySchema_IdentityAttribute,
    "name" | "type" | "requiredForImport"
  >[];
}

export interface WireProvider {
  readonly provider?: WireSchema | undefined;
  readonly providerMeta?: WireSchema | undefined;
  readonly resourceSchemas: ReadonlyMap<string, WireSchema>;
  readonly dataSourceSchemas: ReadonlyMap<string, WireSchema>;
  readonly ephemeralResourceSchemas: ReadonlyMap<string, WireSchema>;
  readonly listResourceSchemas: ReadonlyMap<string, WireSchema>;
  readonly actionSchemas: ReadonlyMap<string, { readonly schema?: WireSchema | undefined }>;
  readonly stateStoreSchemas?: ReadonlyMap<string, WireSchema>;
  readonly functions: ReadonlyMap<string, WireFunction>;
  readonly identitySchemas: ReadonlyMap<string, WireIdentity>;
}

/** By their numbers on the wire. */
export const NESTINGS = ["invalid", "single", "list", "set", "map", "group"] as const;

function typeShape(type: Type, configurable: boolean): Shape {
  const inner = (of: Type): Shape => ({ ...typeShape(of, configurable), inType: true });
  const member = (of: Type, optional = false): Shape => ({
    ...inner(of),
    presence: !configurable ? "read-only" : optional ? "optional" : "required",
  });
  if ("element" in type) return { type: type.kind, element: inner(type.element) };
  if (type.kind === "tuple") {
    return { type: "tuple", members: Object.fromEntries(type.elements.map((of, index) => [index, member(of)])) };
  }
  if (type.kind !== "object") return { type: type.kind };
  const members = Array.from(
    type.attributes,
    ([name, of]) => [name, member(of, type.optional?.includes(name))] as const,
  );
  return { type: "object", members: byName(members) };
}

const encodedShape = (type: Uint8Array, configurable: boolean): Shape =>
  typeShape(parseType(new TextDecoder().decode(type)), configurable);

function nested(nesting: number, members: Record<string, Shape>): Shape {
  const type = NESTINGS[nesting];
  const object: Shape = { type: "object", members };
  return type === "list" || type === "set" || type === "map" ? { type, element: object } : object;
}

function attributeShape(attribute: WireAttribute, inConfigurable: boolean): [string, Shape] {
  const { name, nestedType, required, optional, computed, sensitive, writeOnly, deprecated } = attribute;
  const configurable = inConfigurable && (required || optional);
  const value = nestedType
    ? nested(nestedType.nesting, byName(nestedType.attributes.map((member) => attributeShape(member, configurable))))
    : encodedShape(attribute.type, configurable);
  const presence = !configurable ? "read-only" : required ? "required" : "optional";
  return [
    name,
    stated<Shape>({ ...value, presence, computed: computed || !configurable, sensitive, writeOnly, deprecated }),
  ];
}

function nestedBlockShape({ typeName, block, nesting, minItems, maxItems }: WireNestedBlock): [string, Shape] {
  const members = membersOf(block);
  const value = nested(nesting, members);
  const group = NESTINGS[nesting] === "group";
  const required = group ? Object.values(members).some(({ presence }) => presence === "required") : minItems > 0;
  const limits = stated<NonNullable<Shape["blocks"]>>({
    min: minItems > 0 && String(minItems),
    max: maxItems > 0 && String(maxItems),
  });
  const shape = stated<Shape>({
    ...value,
    presence: required ? "required" : "optional",
    block: group ? "group" : "block",
    blocks: value.element && Object.keys(limits).length > 0 && limits,
    computed: block?.computed,
    deprecated: block?.deprecated,
  });
  return [typeName, shape];
}

const membersOf = (block: WireBlock | undefined): Record<string, Shape> =>
  byName([
    ...(block?.attributes ?? []).map((attribute) => attributeShape(attribute, true)),
    ...(block?.blockTypes ?? []).map(nestedBlockShape),
  ]);

const blockEntry = (schema: WireSchema | undefined): Entry => ({
  schema: stated<Shape>({ type: "object", members: membersOf(schema?.block), deprecated: schema?.block?.deprecated }),
});

function resourceEntry(schema: WireSchema, identity: WireIdentity | undefined): Entry {
  const members = (identity?.identityAttributes ?? []).map(({ name, type, requiredForImport }): [string, Shape] => [
    name,
    { ...encodedShape(type, true), presence: requiredForImport ? "required" : "optional" },
  ]);
  return stated<Entry>({
    ...blockEntry(schema),
    version: schema.version,
    identity: identity && { version: identity.version, schema: { type: "object", members: byName(members) } },
  });
}

function functionEntry({ parameters, variadicParameter, return: result, deprecationMessage }: WireFunction): Entry {
  const parameter = ({ name, type, allowNullValue }: WireParameter): Shape =>
    stated<Shape>({ ...encodedShape(type, true), name, presence: "required", takesNull: allowNullValue });
  const members = Object.fromEntries(parameters.map((one, index) => [index, parameter(one)]));
  return stated<Entry>({
    schema: stated<Shape>({ type: "tuple", members, deprecated: deprecationMessage !== "" }),
    variadic: variadicParameter && parameter(variadicParameter),
    result: result && { ...encodedShape(result.type, false), presence: "read-only" },
  });
}

export function describeWire(provider: WireProvider): Description {
  const each = <T>(found: ReadonlyMap<string, T> | undefined, entry: (one: T, name: string) => Entry) =>
    byName(Array.from(found ?? [], ([name, one]) => [name, entry(one, name)] as const));
  const meta = blockEntry(provider.providerMeta);
  const sections: Record<Section, Record<string, Entry>> = {
    provider: { "": blockEntry(provider.provider) },
    // Some SDKs send an empty block for none.
    providerMeta: Object.keys(meta.schema.members ?? {}).length > 0 ? { "": meta } : {},
    resource: each(provider.resourceSchemas, (one, name) => resourceEntry(one, provider.identitySchemas.get(name))),
    dataSource: each(provider.dataSourceSchemas, blockEntry),
    ephemeral: each(provider.ephemeralResourceSchemas, blockEntry),
    list: each(provider.listResourceSchemas, blockEntry),
    action: each(provider.actionSchemas, ({ schema }) => blockEntry(schema)),
    function: each(provider.functions, functionEntry),
    stateStore: each(provider.stateStoreSchemas, blockEntry),
  };
  return { terrabunSchema: FORMAT, complete: false, sections };
}
