/** Turns a body into text, in the character set that its `Content-Type` names. */

function decoded(bytes: Uint8Array, charset: string, fatal: boolean): string | undefined {
  try {
    return new TextDecoder(charset as Bun.Encoding, { fatal }).decode(bytes);
  } catch {
    // The character set is unknown, or the bytes are not in it.
    return undefined;
  }
}

/** Servers often put their default label on UTF-8, while other text is hardly ever valid UTF-8 by chance. */
function isPlainlyUtf8(bytes: Uint8Array, charset: string): boolean {
  // In these, even text with only ASCII's bytes means something else.
  if (/^utf-?16/i.test(charset) && bytes.includes(0)) return false;
  if (/^iso-2022/i.test(charset)) return false;
  return decoded(bytes, "utf-8", true) !== undefined;
}

export function decodeText(bytes: Uint8Array, headers: Headers): string {
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(headers.get("content-type") ?? "")?.[1];
  if (charset === undefined || isPlainlyUtf8(bytes, charset)) return new TextDecoder().decode(bytes);
  return decoded(bytes, charset, false) ?? new TextDecoder().decode(bytes);
}
