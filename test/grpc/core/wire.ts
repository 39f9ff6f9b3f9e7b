/** Values as Terraform sends and checks them, from the served schema alone. None of the SDK's codecs is used. */
import { expect } from "bun:test";
import { ExtData, encode as pack, decode as unpack } from "@msgpack/msgpack";

export const UNKNOWN = new ExtData(0, new Uint8Array(1));

const BLOCK_LIST = 2;
const BLOCK_SET = 3;

/** What a block holds when nothing is written in it. */
function blank({ attributes, blockTypes }) {
  return Object.fromEntries([
    ...attributes.map(({ name }) => [name, null]),
    ...blockTypes.map(({ typeName, nesting }) => [typeName, [BLOCK_LIST, BLOCK_SET].includes(nesting) ? [] : null]),
  ]);
}

/** An identity schema in the shape of a block's. */
export const identityBlock = ({ identityAttributes }) => ({ attributes: identityAttributes, blockTypes: [] });

export const encodeValue = (value) => ({ msgpack: pack(value, { useBigInt64: true }), json: new Uint8Array() });

export const encode = (block, value) => encodeValue(value && { ...blank(block), ...value });

/** An absent message is null, as in Terraform. */
export const decodeValue = (message) =>
  message?.msgpack.length ? unpack(message.msgpack, { useBigInt64: true }) : null;

export function decode(block, message) {
  const value = decodeValue(message);
  if (value !== null && !(value instanceof ExtData)) {
    expect(Object.keys(value).sort(), "an object has each attribute once").toEqual(Object.keys(blank(block)).sort());
  }
  return value;
}

export const isWhollyKnown = (value) =>
  !(value instanceof ExtData) && (typeof value !== "object" || Object.values(value ?? {}).every(isWhollyKnown));

export const rawState = (value) => ({ json: Buffer.from(JSON.stringify(value)), flatmap: new Map() });

/** Diagnostics as lines of text: `error at steps: Unlucky`. */
export function describe(diagnostics) {
  return diagnostics.map(({ severity, summary, detail, attribute }) => {
    expect([1, 2], "a severity is error or warning").toContain(severity);
    const path = attribute?.steps.map((step) => step.attributeName ?? step.elementKeyString ?? step.elementKeyInt);
    return `${severity === 1 ? "error" : "warning"}${path ? ` at ${path.join(".")}` : ""}: ${summary}${detail && `: ${detail}`}`;
  });
}

/** Ends an operation at its first errors, as Terraform does. */
export function refuseErrors(diagnostics) {
  const errors = describe(diagnostics).filter((line) => line.startsWith("error"));
  if (errors.length > 0) throw new Error(errors.join("\n"));
}
