export const sha256 = (content: string | Uint8Array): string => Bun.CryptoHasher.hash("sha256", content, "hex");

/** The text of a SHA256SUMS file, from hashes by file name. */
export function formatChecksums(hashes: ReadonlyMap<string, string>): string {
  const bytewise = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
  return [...hashes.keys()]
    .sort(bytewise)
    .map((name) => `${hashes.get(name)}  ${name}\n`)
    .join("");
}

/** Reads SHA256SUMS strictly. Its exact bytes are signed, so there is no other way to save it. */
export function parseChecksums(text: string): Map<string, string> {
  if (/^\ufeff|[\r\0]/.test(text)) {
    throw new Error("it was saved again with a byte-order mark, as UTF-16 or with CRLF line ends");
  }
  const hashes = new Map<string, string>();
  for (const [index, line] of text.replace(/\n$/, "").split("\n").entries()) {
    const [, hash, name] = /^([0-9a-f]{64}) {2}([^\s*/\\]+)$/.exec(line) ?? [];
    if (!hash || !name) throw new Error(`line ${index + 1} is not a SHA-256, two spaces and a bare file name`);
    if (hashes.has(name)) throw new Error(`line ${index + 1} lists ${name} a second time`);
    hashes.set(name, hash);
  }
  return hashes;
}

/** The `h1:` hash of a lock file, which covers a package's contents however they are packed. */
export function contentHash(files: readonly { name: string; content: Uint8Array }[]): string {
  const hashes = new Map(files.map(({ name, content }) => [name, sha256(content)]));
  return `h1:${Bun.CryptoHasher.hash("sha256", formatChecksums(hashes), "base64")}`;
}
