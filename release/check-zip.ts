import { type ArchiveFile, unzip } from "./archive.ts";
import { BUILD_NAMES } from "./build/launcher.ts";
import { contentHash } from "./checksums.ts";
import { platformOf } from "./executable.ts";
import type { Libc } from "./targets.ts";

export interface ZipContents {
  /** The `h1:` hash. */
  contentHash: string;
  /** What its Linux executables are linked against. */
  libcs: Libc[];
  unpackedSize: number;
}

function checkExecutable({ name, content, executable }: ArchiveFile, target: string): Libc | undefined {
  const platform = platformOf(content);
  if (!platform) throw new Error(`${name} is not an executable`);
  if (platform.target !== target) throw new Error(`${name} is built for ${platform.target}, not ${target}`);
  if (!executable && !target.startsWith("windows_")) throw new Error(`${name} lacks the execute bit`);
  return platform.libc;
}

function checkBothBuilds(script: ArchiveFile, files: ArchiveFile[], target: string): Libc[] {
  if (!script.executable) throw new Error(`${script.name} lacks the execute bit`);
  return (["glibc", "musl"] as const).map((libc) => {
    const build = files.find(({ name }) => name === BUILD_NAMES[libc]);
    if (!build) throw new Error(`${script.name} is a launcher, but ${BUILD_NAMES[libc]} is missing`);
    if (checkExecutable(build, target) !== libc) throw new Error(`${build.name} is not linked against ${libc}`);
    return libc;
  });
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
  const libcs = isLauncher ? checkBothBuilds(main, files, target) : [checkExecutable(main, target) ?? []].flat();
  const unpackedSize = files.reduce((total, { content }) => total + content.length, 0);
  return { contentHash: contentHash(files), libcs, unpackedSize };
}
