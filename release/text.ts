import { readFile } from "node:fs/promises";

/** UTF-16 shows by its byte-order mark or, in text that starts with ASCII, by a zero in the first pair of bytes. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (second === undefined) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/**
 * Decodes text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Line ends become LF. `what` names the source in the error for any other encoding.
 */
export function decodeText(bytes: Uint8Array, what: string): string {
  try {
    const text = new TextDecoder(encodingOf(bytes) as Bun.Encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  } catch {
    // Reported below: a legacy code page cannot be told from another, so it is not guessed.
  }
  throw new Error(`${what} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
}

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission was denied",
};

/** Reads a file that the user named. A failure says why in words, and keeps the system's error as its `cause`. */
export async function readBytes(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${path}: ${REASONS[code] ?? message}.`, { cause });
  }
}

/** Reads a text file that a person saved; see {@link decodeText}. */
export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path), path);
}
