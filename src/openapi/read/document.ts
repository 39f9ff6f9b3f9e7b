/**
 * A document's files, and the references between their parts. A reference is followed only when it is needed, so that
 * cycles cost nothing and a broken one costs only what uses it.
 */
import { dirname, relative, resolve } from "node:path";
import { isPlainObject } from "../../values/describe.ts";
import { MAX_BYTES, MAX_NESTING, parseSource, readSource, tooDeep } from "./parse.ts";

export type Node = Readonly<Record<string, unknown>>;

export const asNode = (value: unknown): Node => (isPlainObject(value) ? value : {});
export const asArray = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
export const asText = (value: unknown): string | undefined => (typeof value === "string" && value ? value : undefined);

/** Something in the document that costs one resource, and not the whole run. */
export class Unusable extends Error {}

interface Source {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly data: unknown;
  /** By `$anchor` as `#name`, and by `$id`. */
  readonly named: Map<string, Node>;
}

/** Where an object stands. */
interface Place {
  readonly source: Source;
  readonly parent: Place | undefined;
  readonly key: string;
}

const HAS_SCHEME = /^(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

const addressOf = (reference: string): string => reference.replace(/#.*/s, "");

export class Document {
  readonly root: Node;
  readonly #first: string;
  readonly #sources = new Map<string, Source | Error>();
  readonly #places = new WeakMap<object, Place>();
  #room = MAX_BYTES;

  constructor(readonly name: string) {
    if (/^https?:/i.test(name)) throw new Error(`${name} is a URL. Save the document, and name that file.`);
    this.#first = resolve(name);
    const wanted = new Set([this.#first]);
    for (const path of wanted) {
      try {
        this.#sources.set(path, this.#load(path, wanted));
      } catch (error) {
        if (path === this.#first || !(error instanceof Error)) throw error;
        this.#sources.set(path, error);
      }
    }
    this.root = asNode(this.sources[0]?.data);
  }

  /** Every file that could be read, the named one first. */
  get sources(): Pick<Source, "path" | "bytes" | "data">[] {
    return [...this.#sources.values()].flatMap((source) => (source instanceof Error ? [] : source));
  }

  /** The same on every machine, since it ends up in generated files. */
  #nameOf(path: string): string {
    return relative(dirname(this.#first), path).replaceAll("\\", "/");
  }

  #load(path: string, wanted: Set<string>): Source {
    const name = path === this.#first ? this.name : this.#nameOf(path);
    const bytes = readSource(path, name, this.#room);
    this.#room -= bytes.length;
    const source: Source = { path, bytes, data: parseSource(bytes, name), named: new Map() };
    const visit = (value: unknown, place: Place, depth: number): void => {
      // YAML's aliases share one object between many places.
      if (typeof value !== "object" || value === null || this.#places.has(value)) return;
      if (depth > MAX_NESTING) throw tooDeep(this.#describe(place).slice(0, 200));
      this.#places.set(value, place);
      const node = asNode(value);
      if (typeof node.$anchor === "string") source.named.set(`#${node.$anchor}`, node);
      if (typeof node.$id === "string") source.named.set(node.$id, node);
      const mapped = place.key === "mapping" && place.parent?.key === "discriminator" ? Object.values(node) : [];
      for (const reference of [node.$ref, ...mapped.filter((target) => /[./]/.test(asText(target) ?? ""))]) {
        const address = addressOf(asText(reference) ?? "");
        if (address && !HAS_SCHEME.test(address)) wanted.add(resolve(dirname(path), decoded(address)));
      }
      for (const [key, child] of Object.entries(value)) visit(child, { source, parent: place, key }, depth + 1);
    };
    visit(source.data, { source, parent: undefined, key: "" }, 0);
    return source;
  }

  #describe({ source, parent, key }: Place): string {
    return parent
      ? `${this.#describe(parent)}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`
      : `${this.#nameOf(source.path)}#`;
  }

  /** The file and JSON pointer of an object, for messages. */
  placeOf(value: object): string {
    const place = this.#places.get(value);
    return place ? this.#describe(place) : this.#nameOf(this.#first);
  }

  /** What `reference` names, as written in the object `from`. */
  lookUp(reference: string, from: object): unknown {
    const broken = (why: string): Unusable =>
      new Unusable(`the $ref ${JSON.stringify(reference)} at ${this.placeOf(from)} ${why}`);
    const address = addressOf(reference);
    const fragment = decoded(reference.slice(address.length + 1));
    const own = this.#places.get(from)?.source ?? this.#sources.get(this.#first);
    if (!own || own instanceof Error) throw broken("has no file");
    const identified = own.named.get(address);
    if (!identified && HAS_SCHEME.test(address)) {
      throw broken("is not followed, since nothing is fetched. Save that file, and refer to it by a relative path");
    }
    const source = address && !identified ? this.#sources.get(resolve(dirname(own.path), decoded(address))) : own;
    if (!source || source instanceof Error) throw broken(`cannot be read: ${source?.message ?? "it is no file"}`);
    const steps = fragment.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    const [anchor, ...keys] = steps;
    const found = keys.reduce<unknown>(
      (at, key) => (Object.hasOwn(Object(at), key) ? Object(at)[key] : undefined),
      anchor ? source.named.get(`#${anchor}`) : (identified ?? source.data),
    );
    if (found === undefined || found === null) throw broken("names nothing");
    return found;
  }

  /** The object itself, or what its `$ref` leads to, with the members beside that laid over it. */
  follow(value: unknown): Node {
    const chain = new Set<Node>();
    for (let node = asNode(value); ; node = asNode(this.lookUp(String(node.$ref), node))) {
      if (chain.has(node)) throw new Unusable(`the $ref at ${this.placeOf(node)} leads back to itself`);
      chain.add(node);
      if (typeof node.$ref !== "string") break;
    }
    const { $ref, ...whole } = Object.fromEntries([...chain].toReversed().flatMap((node) => Object.entries(node)));
    return whole;
  }
}
