import { Decoder, ExtData, type ExtensionCodecType } from "@msgpack/msgpack";
import { recast } from "./dynamic.ts";
import { parseNumber, toNumeric } from "./number.ts";
import { checkDepth, ValueError, within } from "./path.ts";
import { childType, DYNAMIC, decodeType, type Type } from "./type.ts";
import { Unknown } from "./unknown.ts";
import { Typed, type Value } from "./value.ts";

export const REFINED_UNKNOWN = 12;

/** Stands in for `__proto__`, which the library refuses as a key. No UTF-8 decodes to a lone surrogate. */
const PROTO = "\ud800";

/** Unlike the library's own decoder, this one keeps a leading byte-order mark. */
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

const extensionCodec: ExtensionCodecType<undefined> = {
  tryToEncode: () => null,
  decode: (data, type) => new ExtData(type, data),
};

const keyDecoder = {
  canBeCached: (): boolean => true,
  decode(bytes: Uint8Array, offset: number, length: number): string {
    const key = utf8.decode(bytes.subarray(offset, offset + length));
    return key === "__proto__" ? PROTO : key;
  },
};

/** Reads a value of `type` from Terraform's msgpack encoding. */
export function decodeMsgpack(type: Type, bytes: Uint8Array): Value {
  // No container can have more items than there are bytes, whatever its header claims.
  const limits = { maxArrayLength: bytes.length, maxMapLength: bytes.length };
  let raw: unknown;
  try {
    raw = new Decoder({ extensionCodec, keyDecoder, useBigInt64: true, rawStrings: true, ...limits }).decode(bytes);
  } catch {
    throw new ValueError("not valid msgpack");
  }
  return read(type, raw, 0);
}

function read(type: Type, raw: unknown, depth: number): Value {
  if (raw === null) return null;
  if (raw instanceof ExtData) {
    const refined = raw.type === REFINED_UNKNOWN && raw.data instanceof Uint8Array && raw.data.length > 1;
    return new Unknown(refined ? Uint8Array.from(raw.data as Uint8Array) : undefined);
  }
  checkDepth(depth);
  if ("element" in type && type.boxed) return recast(type, DYNAMIC, read(DYNAMIC, raw, depth));

  switch (type.kind) {
    case "string":
      if (raw instanceof Uint8Array) return utf8.decode(raw);
      break;
    case "bool":
      if (typeof raw === "boolean") return raw;
      break;
    case "number":
      if (raw instanceof Uint8Array) return parseNumber(utf8.decode(raw));
      if (typeof raw === "bigint" || (typeof raw === "number" && !Number.isNaN(raw))) return toNumeric(raw);
      break;
    case "dynamic": {
      if (!Array.isArray(raw) || raw.length !== 2 || !(raw[0] instanceof Uint8Array)) break;
      const actual = decodeType(raw[0]);
      return new Typed(actual, read(actual, raw[1], depth + 1));
    }
    case "list":
    case "set":
    case "tuple":
      if (!Array.isArray(raw) || (type.kind === "tuple" && raw.length !== type.elements.length)) break;
      return raw.map((item, index) => readChild(type, index, item, depth));
    case "map":
    case "object": {
      if (typeof raw !== "object" || Array.isArray(raw) || raw instanceof Uint8Array) break;
      const entries = raw as Record<string, unknown>;
      const members = new Map<string, Value>();
      for (const key of Object.keys(entries)) {
        const name = key === PROTO ? "__proto__" : key;
        members.set(name, readChild(type, name, entries[key], depth));
      }
      if (type.kind !== "object" || members.size === type.attributes.size) return members;
      throw new ValueError(`expected ${type.attributes.size} attributes, found ${members.size}`);
    }
  }
  throw new ValueError(`not a valid ${type.kind}`);
}

function readChild(parent: Type, key: string | number, raw: unknown, depth: number): Value {
  try {
    const type = childType(parent, key);
    if (!type) throw new ValueError("no such attribute");
    return read(type, raw, depth + 1);
  } catch (error) {
    throw within(key, error);
  }
}
