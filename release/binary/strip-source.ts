/**
 * Takes the sources out of an executable, and leaves the mappings that give stack traces their lines. Bun has no
 * option for that. It stores each source as one Zstandard frame, and reads it only to print an excerpt beside an error.
 */

const FRAME_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);
const RUN_LENGTH_BLOCK = 1;
const PAGE = 4096;

/** Where the frame at `start` ends, by RFC 8878. */
function frameEnd(file: Buffer, start: number): number {
  const descriptor = file.readUInt8(start + 4);
  const isSingleSegment = (descriptor >> 5) & 1;
  const sizeBytes = descriptor >> 6 ? 1 << (descriptor >> 6) : isSingleSegment;
  const dictionaryBytes = (1 << (descriptor & 3)) >> 1;
  let at = start + 5 + (1 - isSingleSegment) + dictionaryBytes + sizeBytes;
  for (let isLast = 0; !isLast; ) {
    const header = file.readUIntLE(at, 3);
    isLast = header & 1;
    at += 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  return at + (descriptor & 4);
}

function* frames(file: Buffer): Generator<{ start: number; end: number; text: string }> {
  for (let start = file.indexOf(FRAME_MAGIC); start >= 0; start = file.indexOf(FRAME_MAGIC, start + 1)) {
    try {
      const end = frameEnd(file, start);
      yield { start, end, text: Bun.zstdDecompressSync(file.subarray(start, end)).toString() };
    } catch {
      // The same four bytes, in the runtime's own code.
    }
  }
}

/** An ad-hoc signature is a list of the pages' hashes, near the file's end. macOS kills a process that differs from it. */
function signAgain(original: Buffer, changed: Buffer, pages: Iterable<number>): void {
  const hash = (file: Buffer, page: number): Buffer =>
    Bun.CryptoHasher.hash("sha256", file.subarray(page * PAGE, (page + 1) * PAGE));
  for (const page of pages) {
    const slot = original.lastIndexOf(hash(original, page));
    if (slot < 0) throw new Error("--no-source cannot sign this Bun's macOS executables again. Leave it out.");
    hash(changed, page).copy(changed, slot);
  }
}

/** A copy of `executable` without `sources`, which are the texts in its source maps. */
export function stripSource(executable: Buffer, sources: readonly string[], isMacOs: boolean): Buffer {
  const plain = (text: string): string => text.replace(/^\ufeff/, "");
  const wanted = new Set(sources.map(plain).filter(Boolean));
  const missed = new Set(wanted);
  const stripped = Buffer.from(executable);
  const pages = new Set<number>();
  for (const { start, end, text } of frames(executable)) {
    if (!wanted.has(plain(text))) continue;
    stripped.fill(0, start, end);
    for (let page = Math.floor(start / PAGE); page * PAGE < end; page++) pages.add(page);
    missed.delete(plain(text));
  }
  if (missed.size > 0) {
    throw new Error(
      `--no-source cannot find where Bun ${Bun.version} has put the source. Use Bun 1.5, or leave it out.`,
    );
  }
  if (isMacOs) signAgain(executable, stripped, pages);
  return stripped;
}
