import { type ArchiveFile, unzip } from "../archive.ts";
import { neededLibraries } from "../binary/elf.ts";
import { platformOf } from "../binary/executable.ts";
import { contentHash } from "../checksums.ts";
import type { Libc } from "../targets.ts";
import { BUILD_NAMES, LIBRARY_FOLDER, loaderName } from "./launcher.ts";

export interface ZipContents {
  /** The `h1:` hash. */
  contentHash: string;
  /** What its Linux executables are linked against, or `bundled` for glibc with a copy of it. */
  libcs: (Libc | "bundled")[];
  unpackedSize: number;
}

function checkExecutable({ name, content, executable }: ArchiveFile, target: string): Libc | undefined {
  const platform = platformOf(content);
  if (!platform) throw new Error(`${name} is not an executable`);
  if (platform.target !== target) throw new Error(`${name} is built for ${platform.target}, not ${target}`);
  if (!executable && !target.startsWith("windows_")) throw new Error(`${name} lacks the execute bit`);
  return platform.libc;
}

/** Checks that whatever the script may start is there. */
function checkLauncher(script: ArchiveFile, files: ArchiveFile[], target: string): ZipContents["libcs"] {
  if (!script.executable) throw new Error(`${script.name} lacks the execute bit`);
  const find = (name: string): ArchiveFile => {
    const file = files.find((one) => one.name === name);
    if (!file) throw new Error(`${script.name} is a launcher, but ${name} is missing`);
    return file;
  };
  const checkBuild = (libc: Libc): Libc => {
    const build = find(BUILD_NAMES[libc]);
    if (checkExecutable(build, target) !== libc) throw new Error(`${build.name} is not linked against ${libc}`);
    return libc;
  };
  const loader = `${LIBRARY_FOLDER}/${loaderName(target)}`;
  if (!Buffer.from(script.content).includes(`here/${loader}`)) return [checkBuild("glibc"), checkBuild("musl")];

  checkBuild("glibc");
  checkExecutable(find(loader), target);
  const { buffer, byteOffset, length } = find(BUILD_NAMES.glibc).content;
  for (const name of neededLibraries(Buffer.from(buffer, byteOffset, length))) {
    checkExecutable({ ...find(`${LIBRARY_FOLDER}/${name}`), executable: true }, target);
  }
  return ["bundled"];
}

/** Checks that Terraform could unpack this zip on `target` and would then run the right file. */
export async function checkZip(
  archive: Uint8Array,
  { name, executable, target }: { name: string; executable: string; target: string },
): Promise<ZipContents> {
  const files = await unzip(archive).catch((cause: Error) => {
    throw new Error(`it cannot be unpacked (${cause.message})`, { cause });
  });
  const names = files.map((file) => file.name).sort();
  for (const [index, entry] of names.entries()) {
    const quoted = JSON.stringify(entry);
    if (entry.endsWith("/")) throw new Error(`it has a directory entry, ${quoted}, which breaks its h1: hash`);
    if (/^\/|[\\\n]|(^|\/)\.\.?\//.test(entry)) throw new Error(`${quoted} is not a plain relative path`);
    if (entry === names[index + 1]) throw new Error(`it holds ${quoted} twice`);
  }
  const main = files.find((file) => file.name === executable);
  if (!main) throw new Error(`it has no ${executable} at its root`);
  const stem = `terraform-provider-${name}`;
  const first = names.find((entry) => entry.startsWith(stem) && /^([_.][^/]*)?$/.test(entry.slice(stem.length)));
  if (first !== executable) throw new Error(`Terraform would run ${first} instead of ${executable}`);

  const isLauncher = target.startsWith("linux_") && Buffer.from(main.content.subarray(0, 2)).toString() === "#!";
  const libcs = isLauncher ? checkLauncher(main, files, target) : [checkExecutable(main, target) ?? []].flat();
  const unpackedSize = files.reduce((total, { content }) => total + content.length, 0);
  return { contentHash: contentHash(files), libcs, unpackedSize };
}
