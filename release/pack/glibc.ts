/** Finds a glibc for a Linux target, and takes from it what an executable needs. */
import { existsSync, readFileSync } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { neededLibraries } from "../binary/elf.ts";
import { platformOf } from "../binary/executable.ts";
import { splitTarget } from "../targets.ts";
import { linuxNames, loaderName } from "./launcher.ts";

/** From this version on, libc itself reads /etc/hosts and asks DNS, with no further libraries. */
const OLDEST = "2.34";

/** What native addons are linked against, beside glibc. */
export const GCC_RUNTIME = ["libgcc_s.so.1", "libstdc++.so.6"];
const GLIBC_LIBRARY = /^(?:ld-linux-|lib(?:anl|c|dl|m|mvec|pthread|resolv|rt|util)\.so\.)/;

export interface Glibc {
  target: string;
  /** The system or unpacked package that it is in. */
  root: string;
  /** The folder of its libc.so.6. */
  folder: string;
  /** As it names itself: `GNU C Library (Debian GLIBC 2.36-9) stable release version 2.36`. */
  banner: string;
}

function foldersIn(root: string, target: string): string[] {
  const { triplet } = linuxNames(target);
  const cross = [`usr/${triplet}/lib`, `usr/${triplet}/lib64`];
  return [`lib/${triplet}`, `usr/lib/${triplet}`, "lib64", "usr/lib64", "lib", "usr/lib", ...cross, "."].map((folder) =>
    join(root, folder),
  );
}

function read(folders: string[], name: string, target: string): { folder: string; content: Buffer } | undefined {
  for (const folder of folders.filter((one) => existsSync(join(one, name)))) {
    const content = readFileSync(join(folder, name));
    if (platformOf(content)?.target === target) return { folder, content };
  }
  return undefined;
}

/** The glibc in `root`, or why the one there will not do. */
function glibcIn(root: string, target: string): Glibc | string | undefined {
  const libc = read(foldersIn(root, target), "libc.so.6", target);
  const [banner, version] =
    /GNU C Library [ -~]*? version (\d+\.\d+)/.exec(libc?.content.toString("latin1") ?? "") ?? [];
  if (!libc || !banner || !version) return undefined;
  if (Bun.semver.order(`${version}.0`, `${OLDEST}.0`) < 0) return `The one in ${libc.folder} is ${version}.`;
  if (!read([libc.folder, ...foldersIn(root, target)], loaderName(target), target)) {
    return `The one in ${libc.folder} has no ${loaderName(target)}.`;
  }
  return { target, root, folder: libc.folder, banner };
}

const crossPackage = (target: string): string => `libc6-${splitTarget(target).arch}-cross`;

/** Unpacks Debian's or Ubuntu's package into `folder`. That needs no privilege, and apt checks its signature. */
async function unpackFromApt(target: string, folder: string, progress: (line: string) => void): Promise<boolean> {
  if (!Bun.which("apt-get") || !Bun.which("dpkg-deb")) return false;
  progress(`Fetching ${crossPackage(target)} with apt-get, for the ${target} loader`);
  await mkdir(folder, { recursive: true });
  const succeeds = async (...command: string[]): Promise<boolean> =>
    (await Bun.spawn(command, { cwd: folder, stdout: "ignore", stderr: "ignore" }).exited) === 0;
  if (!(await succeeds("apt-get", "download", crossPackage(target)))) return false;
  const [archive] = await readdir(folder);
  return archive !== undefined && succeeds("dpkg-deb", "--extract", archive, ".");
}

interface SearchOptions {
  /** Where to look instead of this machine. */
  sysroots: readonly string[];
  scratch: string;
  progress(line: string): void;
}

export async function findGlibc(target: string, { sysroots, scratch, progress }: SearchOptions): Promise<Glibc> {
  const found = (sysroots.length > 0 ? sysroots : ["/"]).map((root) => glibcIn(root, target));
  const usable = (): Glibc | undefined => found.find((one) => typeof one === "object");
  const unpacked = join(scratch, crossPackage(target));
  if (!usable() && sysroots.length === 0 && (await unpackFromApt(target, unpacked, progress))) {
    found.push(glibcIn(unpacked, target));
  }
  const glibc = usable();
  if (glibc) return glibc;
  const where = sysroots.length > 0 ? `there is none in ${sysroots.join(" or ")}` : "this machine has none";
  const reasons = found.filter((one) => typeof one === "string").map((reason) => ` ${reason}`);
  throw new Error(
    [
      `--libc bundled needs glibc ${OLDEST} or later for ${target}, and ${where}.${reasons.join("")} Do one of these:`,
      `  on Debian or Ubuntu, run: apt-get update && apt-get install ${crossPackage(target)}`,
      "  unpack a distribution's glibc package, and name that folder with --sysroot",
      `  run terrabun release --split on a ${target} machine, and join the parts with --merge`,
      "  pass --libc glibc, for a zip that does not start on Alpine",
    ].join("\n"),
  );
}

/** The libraries of glibc and GCC that `binaries` need, directly or not, by name; and the others that they need. */
export function librariesFor(
  binaries: readonly Buffer[],
  glibc: Glibc,
): { bundled: Map<string, Buffer>; others: string[] } {
  const { target, root, folder } = glibc;
  const bundled = new Map<string, Buffer>();
  const others: string[] = [];
  const needed = new Set([loaderName(target), ...binaries.flatMap(neededLibraries)]);
  for (const name of needed) {
    if (!GLIBC_LIBRARY.test(name) && !GCC_RUNTIME.includes(name)) {
      others.push(name);
      continue;
    }
    const library = read([folder, ...foldersIn(root, target)], name, target);
    if (!library) {
      throw new Error(
        `The ${target} build needs ${name}, which is not with the glibc in ${folder}. Install or unpack it there, or run terrabun release --split on a ${target} machine.`,
      );
    }
    bundled.set(name, library.content);
    for (const next of neededLibraries(library.content)) needed.add(next);
  }
  return { bundled, others };
}
