import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { ArchiveFile } from "../archive.ts";
import { assetNames } from "../assets.ts";
import { platformOf } from "../binary/executable.ts";
import { type Compiled, compile, type Program, type Recipe } from "../build/compile.ts";
import { placesOf } from "../build/trim/line.ts";
import { isHost, type Libc, type LinuxLayout, type Target } from "../targets.ts";
import { type Glibc, librariesFor } from "./glibc.ts";
import { BUILD_NAMES, bundledLauncher, LIBRARY_FOLDER, launcher, loaderName } from "./launcher.ts";
import { NOTICES, noticesFor } from "./notices.ts";

interface ContentOptions extends Recipe {
  target: Target;
  libc: LinuxLayout;
  /** The one to bundle, under that layout. */
  glibc?: Glibc | undefined;
  /** Where the files are left, unpacked. */
  folder: string;
}

export interface Contents {
  files: ArchiveFile[];
  embedded: string[];
  addonOwners: string[];
  warnings: string[];
}

/** Makes what the zip for one platform holds, apart from the author's own files. `aot` applies where Bun can do it. */
export async function buildContents(program: Program, options: ContentOptions): Promise<Contents> {
  const { version, target, glibc, folder } = options;
  const files: ArchiveFile[] = [];
  const builds: Compiled[] = [];
  const warnings: string[] = [];

  const add = (name: string, content: Uint8Array, executable: boolean): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode: executable ? 0o755 : 0o644 });
    files.push({ name, content, executable });
  };
  const build = async (name: string, libc: Libc): Promise<Buffer> => {
    const outfile = join(folder, name);
    const mode = options.mode === "aot" && !isHost(target, libc) ? "trimmed" : options.mode;
    builds.push(await compile(program, { ...options, outfile, libc, mode }));
    const content = await readFile(outfile);
    if ((platformOf(content)?.libc ?? libc) !== libc) {
      throw new Error(`Bun on this machine did not build ${target} for ${libc}. Release from a ${libc} system.`);
    }
    files.push({ name, content, executable: true });
    return content;
  };

  const main = assetNames(program.name, version).executable(target);
  const layout = target.startsWith("linux_") ? options.libc : "glibc";
  let libraries: string[] = [];
  if (glibc) {
    const executable = await build(BUILD_NAMES.glibc, "glibc");
    const addons = builds.flatMap((one) => one.addons).map(({ path }) => readFileSync(path));
    const { bundled, others } = librariesFor([executable, ...addons], glibc);
    libraries = [...bundled.keys()].sort();
    for (const [name, content] of bundled) add(`${LIBRARY_FOLDER}/${name}`, content, name === loaderName(target));
    const besideLoader = libraries.filter((name) => name !== loaderName(target));
    add(main, Buffer.from(bundledLauncher(target, besideLoader)), true);
    if (others.length > 0)
      warnings.push(`A native addon needs ${others.join(" and ")}, so it loads only on a glibc system that has that.`);
  } else if (layout === "both") {
    await build(BUILD_NAMES.glibc, "glibc");
    await build(BUILD_NAMES.musl, "musl");
    add(main, Buffer.from(launcher(target)), true);
  } else await build(main, layout === "musl" ? "musl" : "glibc");

  const causes = placesOf(builds.flatMap(({ trimming }) => trimming?.causes ?? []));
  if (causes.length > 0 && !options.trimUnnamed) {
    const more = causes.length > 1 ? ` and ${causes.length - 1} more` : "";
    warnings.push(
      `Because of ${causes[0]}${more}, less of Bun's runtime is trimmed. terrabun build --aot tells the cost.`,
    );
  }
  const embedded = builds.flatMap((one) => one.embedded);
  const sources = [...builds.flatMap(({ modules }) => modules), ...embedded];
  add(NOTICES, Buffer.from(noticesFor(sources, glibc && { glibc, libraries })), false);
  const addonOwners = [...new Set(builds.flatMap(({ addons }) => addons.map(({ owner }) => owner)))];
  return { files, embedded, addonOwners, warnings: [...builds.flatMap((one) => one.warnings), ...warnings] };
}
