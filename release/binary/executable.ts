import type { Libc } from "../targets.ts";
import { isElf64, loaderOf, neededLibraries } from "./elf.ts";

/** What an executable's header says it runs on. */
export interface Platform {
  /** `os_arch`. */
  target: string;
  /** For a dynamically linked 64-bit Linux file. */
  libc?: Libc;
}

const ELF_MACHINES: Record<number, string> = { 3: "386", 40: "arm", 62: "amd64", 183: "arm64" };
const ELF_SYSTEMS: Record<number, string> = { 0: "linux", 2: "netbsd", 3: "linux", 9: "freebsd", 12: "openbsd" };
const MACH_CPUS = new Map([
  [0x0100_0007, "amd64"],
  [0x0100_000c, "arm64"],
]);
const PE_MACHINES = new Map([
  [0x14c, "386"],
  [0x1c4, "arm"],
  [0x8664, "amd64"],
  [0xaa64, "arm64"],
]);
const MACH_UNIVERSAL = 0xcafe_babe;

/** A program names its loader. A library has none, but names the C library among those that it needs. */
function libcOf(file: Buffer): Libc | undefined {
  const loader = loaderOf(file);
  if (loader) return loader.includes("ld-musl") ? "musl" : "glibc";
  const libc = neededLibraries(file).find((name) => name.startsWith("libc."));
  if (libc === undefined) return undefined;
  return libc === "libc.so.6" ? "glibc" : "musl";
}

function readHeader(file: Buffer): Platform | undefined {
  const on = (os?: string, arch?: string): string => `${os ?? "unknown"}_${arch ?? "unknown"}`;
  if (file.toString("latin1", 0, 4) === "\x7fELF") {
    const target = on(ELF_SYSTEMS[file.readUInt8(7)], ELF_MACHINES[file.readUInt16LE(18)]);
    const libc = target.startsWith("linux_") && isElf64(file) ? libcOf(file) : undefined;
    return libc ? { target, libc } : { target };
  }
  if (file.readUInt32LE(0) === 0xfeed_facf) return { target: on("darwin", MACH_CPUS.get(file.readUInt32LE(4))) };
  if (file.toString("latin1", 0, 2) !== "MZ") return undefined;
  const header = file.readUInt32LE(0x3c);
  if (file.toString("latin1", header, header + 4) !== "PE\0\0") return undefined;
  return { target: on("windows", PE_MACHINES.get(file.readUInt16LE(header + 4))) };
}

/** Reads an ELF, Mach-O or PE header. Gives nothing for any other file, or for one cut short. */
export function platformOf(content: Uint8Array): Platform | undefined {
  try {
    return readHeader(Buffer.from(content.buffer, content.byteOffset, content.length));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Whether a process on `target`, with `libc` if that is Linux, can load this shared library. */
export function loadsOn(library: Buffer, target: string, libc: Libc): boolean {
  if (library.length > 4 && library.readUInt32BE(0) === MACH_UNIVERSAL) return target.startsWith("darwin_");
  const platform = platformOf(library);
  return platform?.target === target && (platform.libc ?? libc) === libc;
}
