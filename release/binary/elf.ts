/** Reads how a 64-bit little-endian ELF file is linked. A file that is cut short throws a `RangeError`. */

const [PT_LOAD, PT_DYNAMIC, PT_INTERP] = [1, 2, 3];
const [DT_NULL, DT_NEEDED, DT_STRTAB] = [0, 1, 5];

interface Segment {
  type: number;
  offset: number;
  address: number;
  size: number;
}

const word = (file: Buffer, at: number): number => Number(file.readBigUInt64LE(at));
const text = (file: Buffer, at: number): string => file.toString("latin1", at, file.indexOf(0, at));

function segments(file: Buffer): Segment[] {
  const [table, size, length] = [word(file, 32), file.readUInt16LE(54), file.readUInt16LE(56)];
  return Array.from({ length }, (_, index) => table + index * size).map((header) => ({
    type: file.readUInt32LE(header),
    offset: word(file, header + 8),
    address: word(file, header + 16),
    size: word(file, header + 32),
  }));
}

export const isElf64 = (file: Buffer): boolean => file.toString("latin1", 0, 5) === "\x7fELF\x02";

/** The path of the dynamic loader that a program asks for. */
export function loaderOf(file: Buffer): string | undefined {
  const segment = segments(file).find(({ type }) => type === PT_INTERP);
  return segment && text(file, segment.offset);
}

/** The names of the shared libraries that the file is linked against, such as `libc.so.6`. */
export function neededLibraries(file: Buffer): string[] {
  const all = segments(file);
  const dynamic = all.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic) return [];
  const names: number[] = [];
  let strings = 0;
  for (let entry = dynamic.offset; word(file, entry) !== DT_NULL; entry += 16) {
    if (word(file, entry) === DT_NEEDED) names.push(word(file, entry + 8));
    if (word(file, entry) === DT_STRTAB) strings = word(file, entry + 8);
  }
  const holder = all.find(
    ({ type, address, size }) => type === PT_LOAD && strings >= address && strings < address + size,
  );
  return holder ? names.map((name) => text(file, strings - holder.address + holder.offset + name)) : [];
}
