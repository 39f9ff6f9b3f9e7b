/** Reads the schemas of Swagger 2.0 and OpenAPI 3.0 and 3.1 into shapes. */
import { isPlainObject } from "../../values/describe.ts";
import { asArray, asNode, asText, type Document, type Node, Unusable } from "./document.ts";
import { ANY, isScalar, type Limits, merged, once, type Shape, type ShapeKind, type Variant } from "./shape.ts";

const KINDS: readonly ShapeKind[] = ["string", "integer", "number", "boolean", "array", "object"];
const STRUCTURE = ["properties", "items", "additionalProperties", "oneOf", "anyOf"];

/** Choices inside choices multiply, so deeper ones are not told apart. */
const MAX_CHOICE_NESTING = 3;

const nameIn = (reference: string): string => reference.replace(/^.*[/#]/s, "").replace(/\.(?:json|ya?ml)$/, "");

const isNull = (node: Node): boolean =>
  String(node.type) === "null" && "type" in node
    ? true
    : Array.isArray(node.enum) && node.enum.every((one) => one === null);

const mappedReference = (target: unknown): string =>
  /[#/]|\.(?:json|ya?ml)$/.test(String(target)) ? String(target) : `#/components/schemas/${target}`;

const alternativesIn = (node: Node): Node[] => asArray(node.oneOf ?? node.anyOf).map(asNode);

/** The first of `parts` that has the keyword decides. */
const keyword = (parts: readonly Node[], name: string): unknown =>
  parts.find((part) => part[name] !== undefined)?.[name];

function kindOf(parts: readonly Node[], choices: readonly unknown[] | undefined): ShapeKind {
  const types = [keyword(parts, "type") ?? []].flat().filter((type) => type !== "null");
  if (types.length > 0) return (types.length === 1 && KINDS.find((kind) => kind === types[0])) || "any";
  if (keyword(parts, "properties") || keyword(parts, "additionalProperties")) return "object";
  if (keyword(parts, "items")) return "array";
  return KINDS.find((kind) => choices?.every((choice) => typeof choice === kind && kind !== "object")) ?? "any";
}

function limitsOf(parts: readonly Node[], kind: ShapeKind): Limits {
  // A bound past 2^53 has been rounded by the parser, and only restates the type.
  const bound = (name: string): number | undefined => {
    const value = keyword(parts, name);
    return typeof value === "number" && Math.abs(value) < Number.MAX_SAFE_INTEGER ? value : undefined;
  };
  const count = (name: string): number | undefined =>
    Number.isInteger(bound(name)) && Number(bound(name)) > 0 ? bound(name) : undefined;
  const [minimum, maximum] = [bound("minimum"), bound("maximum")];
  const above = keyword(parts, "exclusiveMinimum") === true ? minimum : bound("exclusiveMinimum");
  const below = keyword(parts, "exclusiveMaximum") === true ? maximum : bound("exclusiveMaximum");
  if (kind === "number") return { minimum, maximum, above, below };
  if (kind === "integer") {
    return {
      minimum: above === undefined ? minimum : Math.floor(above) + 1,
      maximum: below === undefined ? maximum : Math.ceil(below) - 1,
    };
  }
  if (kind === "array") return { minItems: count("minItems"), maxItems: count("maxItems") };
  if (kind !== "string") return {};
  return { minLength: count("minLength"), maxLength: count("maxLength"), pattern: asText(keyword(parts, "pattern")) };
}

export class Schemas {
  readonly #numbers = new Map<Node, number>();
  readonly #sound = new Set<Node>();
  readonly #shapes = new Map<string, Shape>();

  constructor(readonly document: Document) {}

  /** The shape of a value that fits all of these schemas. */
  shapeOf(...schemas: readonly unknown[]): Shape {
    return this.#shape(schemas.filter(isPlainObject), 0);
  }

  /** Throws if a reference that the schema leads to is broken, so that its shape cannot throw later. */
  check(schema: unknown): void {
    const reached = new Set([schema].filter(isPlainObject));
    for (const node of reached) {
      if (this.#sound.has(node)) continue;
      const { $ref, properties, items, additionalProperties, allOf, oneOf, anyOf } = node;
      const parts = [
        typeof $ref === "string" && this.document.lookUp($ref, node),
        ...Object.values(asNode(properties)),
        ...[items, additionalProperties, allOf, oneOf, anyOf].flat(),
      ];
      for (const part of parts) if (isPlainObject(part)) reached.add(part);
    }
    for (const node of reached) this.#sound.add(node);
  }

  #identify(nodes: readonly Node[]): string {
    for (const node of nodes) if (!this.#numbers.has(node)) this.#numbers.set(node, this.#numbers.size);
    return nodes.map((node) => this.#numbers.get(node)).join();
  }

  /** The schemas and all that they include, each before what it overrides. */
  #partsOf(schemas: readonly Node[]): Node[] {
    const parts = new Set<Node>();
    const pending = schemas.toReversed();
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (parts.has(node)) continue;
      parts.add(node);
      const real = alternativesIn(node).filter((one) => !isNull(one));
      pending.push(...asArray(node.allOf).map(asNode), ...(real.length === 1 ? real : []));
      if (typeof node.$ref === "string") pending.push(asNode(this.document.lookUp(node.$ref, node)));
    }
    return [...parts];
  }

  #shape(schemas: readonly Node[], nesting: number): Shape {
    const key = `${nesting}:${this.#identify(schemas)}`;
    const shape = this.#shapes.get(key) ?? this.#read(schemas, nesting);
    this.#shapes.set(key, shape);
    return shape;
  }

  #read(schemas: readonly Node[], nesting: number): Shape {
    const parts = this.#partsOf(schemas);
    const first = (name: string): unknown => keyword(parts, name);
    const listed = first("const") === undefined ? asArray(first("enum")) : [first("const")];
    const values = listed.filter((value) => value !== null);
    const choices = values.length > 0 ? [...new Set(values)] : undefined;
    const kind = kindOf(parts, choices);
    const reference = asText(first("$ref"));
    const plain: Shape = {
      ...ANY,
      kind,
      identity: this.#identify(parts.filter((part) => STRUCTURE.some((name) => part[name] !== undefined))),
      name: reference ? nameIn(reference) : asText(first("title")),
      description: asText(first("description")),
      format: asText(first("format")),
      choices,
      default: first("default") ?? undefined,
      examples: parts
        .flatMap((part) => [part.example, part["x-example"], ...asArray(part.examples)])
        .filter((one) => one !== undefined),
      limits: limitsOf(parts, kind),
      nullable:
        first("nullable") === true ||
        first("x-nullable") === true ||
        asArray(first("type")).includes("null") ||
        parts.some((part) => alternativesIn(part).some(isNull)),
      readOnly: first("readOnly") === true,
      writeOnly: first("writeOnly") === true,
      deprecated: first("deprecated") === true,
      unique: first("uniqueItems") === true,
      required: new Set(parts.flatMap((part) => asArray(part.required).map(String))),
      members: kind === "object" ? once(() => this.#members(parts)) : ANY.members,
      element: once(() => {
        const element = first(kind === "array" ? "items" : "additionalProperties");
        return isPlainObject(element) && !first("prefixItems") ? this.shapeOf(element) : undefined;
      }),
    };
    const choice = nesting < MAX_CHOICE_NESTING ? this.#choice(schemas, parts, nesting) : undefined;
    if (!choice) return plain;
    const whole: Shape = { ...plain, ...choice, kind: "choice" };
    const { readOnly = false, writeOnly = false, deprecated = false } = plain;
    return isScalar(merged(whole)) ? { ...merged(whole), readOnly, writeOnly, deprecated } : whole;
  }

  /** Members come in the order of the document, in which a base stands before what extends it. */
  #members(parts: readonly Node[]): Map<string, Shape> {
    const all = parts.toReversed().flatMap((part) => Object.entries(asNode(part.properties)));
    const byKey = Map.groupBy(all, ([key]) => key);
    return new Map(
      Array.from(byKey, ([key, found]) => [key, this.shapeOf(...found.map(([, schema]) => schema).toReversed())]),
    );
  }

  /** The first choice among `parts` that has not been made by including one of its variants. */
  #choice(
    schemas: readonly Node[],
    parts: readonly Node[],
    nesting: number,
  ): Pick<Shape, "variants" | "discriminator" | "exclusive"> | undefined {
    for (const part of parts) {
      const { propertyName, mapping } = asNode(
        part.discriminator ?? (alternativesIn(part).length > 0 && keyword(parts, "discriminator")),
      );
      const mapped = Object.entries(asNode(mapping)).flatMap(([tag, target]) => {
        try {
          const node = asNode(this.document.lookUp(mappedReference(target), part));
          this.check(node);
          return [{ tag, node }];
        } catch (error) {
          // Mappings are checked by few tools, and so often go stale.
          if (error instanceof Unusable) return [];
          throw error;
        }
      });
      const listed = alternativesIn(part).filter((one) => !isNull(one));
      const options = listed.length > 0 ? listed : [...new Set(mapped.map(({ node }) => node))];
      const targetOf = (node: Node): unknown =>
        typeof node.$ref === "string" ? this.document.lookUp(node.$ref, node) : node;
      const isMade = options.some((node) => parts.includes(node) || parts.some((one) => one === targetOf(node)));
      if (options.length < 2 || isMade) continue;

      const discriminator = asText(propertyName);
      const variants = options.flatMap((node): Variant[] => {
        const shape = this.#shape([node, ...schemas], nesting + 1);
        const name = typeof node.$ref === "string" ? nameIn(node.$ref) : asText(node.title);
        const named = { ...shape, name };
        if (discriminator === undefined) return [{ tag: undefined, shape: named }];
        const tags = mapped.filter((one) => one.node === targetOf(node)).map(({ tag }) => tag);
        const fixed = merged(shape).members().get(discriminator)?.choices;
        const implied = fixed?.length === 1 || !node.$ref ? fixed?.map(String) : undefined;
        return (tags.length > 0 ? tags : (implied ?? [node.$ref ? name : undefined])).map((tag) => ({
          tag,
          shape: named,
        }));
      });
      return { variants, discriminator, exclusive: part.anyOf === undefined || discriminator !== undefined };
    }
    return undefined;
  }
}
