import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader, ZipWriter } from "@zip.js/zip.js";

export interface ArchiveFile {
  /** A directory entry's name ends with `/`. */
  name: string;
  content: Uint8Array;
  executable: boolean;
}

/** 1980-01-01 00:00, the earliest time that a zip can hold, as an MS-DOS date and time. */
const EPOCH = 0x0021_0000;
const DEFLATE = 8;
const UNIX = 3;

/** libdeflate's levels. Its highest saves 2% more, and takes four times as long. */
const LEVELS = { small: 9, smallest: 12 } as const;

/** Packs files so that the same files always give the same bytes. */
export async function zip(files: readonly ArchiveFile[], effort: keyof typeof LEVELS = "small"): Promise<Uint8Array> {
  const writer = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    rawLastModDate: EPOCH,
    extendedTimestamp: false,
    dataDescriptor: false,
  });
  for (const { name, content, executable } of files) {
    // libdeflate packs Bun's runtime about 1 MB smaller than zlib, which zip.js would use.
    const deflated = Bun.deflateSync(content as Uint8Array<ArrayBuffer>, {
      library: "libdeflate",
      level: LEVELS[effort],
    });
    await writer.add(name, new Uint8ArrayReader(deflated), {
      passThrough: true,
      compressionMethod: DEFLATE,
      uncompressedSize: content.length,
      crc32: Bun.hash.crc32(content),
      unixMode: executable ? 0o100755 : 0o100644,
    });
  }
  return writer.close();
}

/** Unpacks every entry, checking each against its CRC. */
export async function unzip(archive: Uint8Array): Promise<ArchiveFile[]> {
  const reader = new ZipReader(new Uint8ArrayReader(archive), { useWebWorkers: false, checkCrc32: true });
  const files: ArchiveFile[] = [];
  for (const entry of await reader.getEntries()) {
    files.push({
      name: entry.filename,
      content: entry.directory ? new Uint8Array() : await entry.getData(new Uint8ArrayWriter()),
      // Terraform takes modes only from a zip that says it was made on Unix.
      executable: entry.versionMadeBy >> 8 === UNIX && ((entry.externalFileAttributes >>> 16) & 0o100) !== 0,
    });
  }
  return files;
}
