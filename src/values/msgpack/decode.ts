import { recast } from "../dynamic.ts";
import { Floats } from "../floats.ts";
import { checkDepth, MAX_WIRE_DEPTH, ValueError, within } from "../path.ts";
import { childType, DYNAMIC, parseType, type Type } from "../type.ts";
import { Unknown } from "../unknown.ts";
import { Typed, type Value } from "../value.ts";
import { MsgpackReader } from "./reader.ts";

export const REFINED_UNKNOWN = 12;

type Reader = MsgpackReader & { readonly floats: Floats };

/** Reads a value of `type` from Terraform's msgpack encoding. */
export function decodeMsgpack(type: Type, bytes: Uint8Array, floats = new Floats()): Value {
  const reader = Object.assign(new MsgpackReader(bytes), { floats });
  const value = read(reader, type, 0);
  if (!reader.done) throw new ValueError("the msgpack goes on after the value");
  return value;
}

function read(reader: Reader, type: Type, depth: number): Value {
  if (reader.nil() === null) return null;
  const extension = reader.extension();
  if (extension) {
    const { code, payload } = extension;
    return new Unknown(code === REFINED_UNKNOWN && payload.length > 1 ? payload : undefined);
  }
  checkDepth(depth, MAX_WIRE_DEPTH);
  const value = readKnown(reader, type, depth);
  if (value === undefined) throw new ValueError(`not a valid ${type.kind}`);
  return value;
}

function readKnown(reader: Reader, type: Type, depth: number): Value | undefined {
  if ("element" in type && type.boxed) return recast(type, DYNAMIC, read(reader, DYNAMIC, depth));
  switch (type.kind) {
    case "string":
      return reader.text();
    case "bool":
      return reader.bool();
    case "number": {
      const number = reader.number() ?? reader.text();
      if (number === undefined || Number.isNaN(number)) return undefined;
      return reader.floats.read(number);
    }
    case "dynamic": {
      const notation = reader.length("array") === 2 ? reader.text() : undefined;
      if (notation === undefined) return undefined;
      const actual = parseType(notation);
      const value = read(reader, actual, depth + 1);
      return actual === DYNAMIC ? value : new Typed(actual, value);
    }
    case "map":
    case "object":
      return readMembers(reader, type, depth);
    default: {
      const length = reader.length("array");
      if (length === undefined || (type.kind === "tuple" && length !== type.elements.length)) return undefined;
      const items: Value[] = [];
      while (items.length < length) items.push(readChild(reader, type, items.length, depth));
      return items;
    }
  }
}

function readMembers(reader: Reader, type: Type, depth: number): Value | undefined {
  const length = reader.length("map");
  if (length === undefined) return undefined;
  const members = new Map<string, Value>();
  for (let index = 0; index < length; index++) {
    const key = reader.text();
    if (key === undefined) return undefined;
    members.set(key, readChild(reader, type, key, depth));
  }
  if (type.kind !== "object" || members.size === type.attributes.size) return members;
  throw new ValueError(`expected ${type.attributes.size} attributes, found ${members.size}`);
}

function readChild(reader: Reader, parent: Type, key: string | number, depth: number): Value {
  try {
    const type = childType(parent, key);
    if (!type) throw new ValueError("no such attribute");
    return read(reader, type, depth + 1);
  } catch (error) {
    throw within(key, error);
  }
}
