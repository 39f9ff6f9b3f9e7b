/** Turns one file of a document into data, or says where it is broken. */
import { readFileSync, statSync } from "node:fs";
import { parseDocument } from "yaml";
import { decodeText } from "../../../release/text.ts";

/** Of all files of a document together. */
export const MAX_BYTES: number = 64 * 2 ** 20;

const SHORT = 200;

/** Reads a file, of which the document may still have `room` bytes. `name` is what errors call it. */
export function readSource(path: string, name: string, room: number): Uint8Array {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw new Error(`There is no file ${name}.`);
  if (!found.isFile()) throw new Error(`${name} is not a file. Name the document's JSON or YAML file.`);
  if (found.size > room) {
    throw new Error(
      `With ${name}, the document is over ${MAX_BYTES / 2 ** 20} MB. Cut it down to the paths that you need.`,
    );
  }
  return readFileSync(path);
}

/** The built-in parsers are quick, but do not say where a mistake is. JSON is YAML too, so this one can for both. */
function explain(text: string, name: string, language: string, error: unknown): Error {
  const firstLine = (message: string): string => message.replace(/ at line \d+.*|\n.*/s, "").slice(0, SHORT);
  const [first] = parseDocument(text, { uniqueKeys: false, schema: language === "JSON" ? "json" : "core" }).errors;
  const start = first?.linePos?.[0];
  const place = start ? `${name}:${start.line}:${start.col}` : name;
  const cause = first?.message ?? (error instanceof Error ? error.message : String(error));
  return new Error(`${place} is not valid ${language}: ${firstLine(cause)}`);
}

/** Far more than a document may have, and far less than a parser's stack allows. */
const ABSURD_NESTING = /(?:[[{]\s*(?:"[^"\n]{0,99}"\s*:\s*)?){1000}/y;

function nestsAbsurdly(text: string): boolean {
  for (const { index } of text.matchAll(/(?<![[{])[[{]/g)) {
    ABSURD_NESTING.lastIndex = index;
    if (ABSURD_NESTING.test(text)) return true;
  }
  return false;
}

export const MAX_NESTING = 200;

export const tooDeep = (place: string): Error =>
  new Error(`${place} nests more than ${MAX_NESTING} levels deep. Move the inner schemas out, and use $ref.`);

export function parseSource(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes, name);
  const language = /^\s*[[{]/.test(text) ? "JSON" : "YAML";
  if (language === "JSON") {
    try {
      return JSON.parse(text);
    } catch {
      // YAML may start with a brace too, and takes the comments and trailing commas that people leave in JSON.
    }
  }
  try {
    return Bun.YAML.parse(text);
  } catch (error) {
    throw error instanceof RangeError || nestsAbsurdly(text) ? tooDeep(name) : explain(text, name, language, error);
  }
}
