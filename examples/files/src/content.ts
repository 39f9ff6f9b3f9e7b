import { type Infer, t } from "terrabun";

export const digests = {
  size: t.int().computed().describe("The size in bytes."),
  sha256: t.string().computed().describe("The SHA-256 of the content, in hex."),
};

export const digestsOf = (bytes: Buffer): Infer<typeof digests> => ({
  size: bytes.length,
  sha256: Bun.SHA256.hash(bytes, "hex"),
});

export const bytesOf = (file: { content: string | null; content_base64: string | null }): Buffer =>
  file.content === null ? Buffer.from(file.content_base64 ?? "", "base64") : Buffer.from(file.content);

/** The bytes as text, or null if Terraform would alter them: its strings are always UTF-8 in normal form C. */
export function textOf(bytes: Buffer): string | null {
  const text = bytes.toString().normalize("NFC");
  return bytes.equals(Buffer.from(text)) ? text : null;
}

/** Node skips what it cannot decode, so the test is whether the text survives a round trip. */
export const isBase64 = (text: string): boolean => Buffer.from(text, "base64").toString("base64") === text;
