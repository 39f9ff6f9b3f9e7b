import { ProviderError } from "../../provider/errors.ts";
import type { PrivateData } from "../../provider/options/context.ts";
import { describeFound, isPlainObject } from "../../values/describe.ts";
import { parseJson } from "../../values/json.ts";

/**
 * Private data in the Go framework's format, so that a ported provider reads what its users have stored: a JSON object
 * whose values are JSON documents in base64. Keys that start with a dot are the SDK's.
 */
export class PrivateStore {
  readonly #received: Uint8Array;
  #entries: Map<string, string> | undefined;
  #changed = false;

  constructor(received: Uint8Array = new Uint8Array()) {
    this.#received = received;
  }

  /** What handlers are given. */
  readonly data: PrivateData = {
    get: <T>(key: string) => this.get(key) as T | undefined,
    set: (key, value) => this.set(authorKey(key), value),
    delete: (key) => this.set(authorKey(key), undefined),
  };

  /** What goes back to Terraform: the very bytes that came, unless something was set or deleted. */
  get bytes(): Uint8Array {
    if (!this.#changed || !this.#entries) return this.#received;
    return Buffer.from(this.#entries.size === 0 ? "" : JSON.stringify(Object.fromEntries(this.#entries)));
  }

  get(key: string): unknown {
    const encoded = this.#read().get(key);
    return encoded === undefined ? undefined : parse(Buffer.from(encoded, "base64"));
  }

  set(key: string, value: unknown): void {
    if (value === undefined) {
      if (this.#read().delete(key)) this.#changed = true;
      return;
    }
    const json = JSON.stringify(value, (_key, item: unknown) => {
      if (typeof item === "bigint") return rawJson(String(item));
      if (!losesMeaning(item)) return item;
      throw new ProviderError(`Private data ${JSON.stringify(key)} must be a JSON value`, {
        detail: `This is a bug in the provider: it holds ${describeFound(item)}.`,
      });
    });
    this.#read().set(key, Buffer.from(json).toString("base64"));
    this.#changed = true;
  }

  /** Data of another shape, such as the old Go SDK's, has no entries. */
  #read(): Map<string, string> {
    if (!this.#entries) {
      const json = parse(this.#received);
      const entries = isPlainObject(json) ? Object.entries(json) : [];
      const isBase64 = (entry: [string, unknown]): entry is [string, string] =>
        typeof entry[1] === "string" && entry[1].length % 4 === 0 && /^[A-Za-z\d+/]+={0,2}$/.test(entry[1]);
      this.#entries = new Map(entries.filter(isBase64));
    }
    return this.#entries;
  }
}

/** What `JSON.stringify` would silently turn into null, `{}` or nothing. */
const losesMeaning = (item: unknown): boolean =>
  typeof item === "number"
    ? !Number.isFinite(item)
    : typeof item === "function" ||
      typeof item === "symbol" ||
      item instanceof Map ||
      item instanceof Set ||
      item instanceof Promise;

const rawJson = (text: string): unknown => (JSON as unknown as { rawJSON(text: string): unknown }).rawJSON(text);

function parse(bytes: Uint8Array): unknown {
  try {
    return parseJson(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

function authorKey(key: string): string {
  if (!key.startsWith(".")) return key;
  throw new ProviderError(`The private data key ${JSON.stringify(key)} is reserved`, {
    detail: "Keys that start with a dot belong to the SDK. Choose another.",
  });
}
