import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { isDependency, isWithin, type Package, packageOf } from "../build/packages.ts";
import { splitTarget } from "../targets.ts";
import { GCC_RUNTIME, type Glibc } from "./glibc.ts";
import { LIBRARY_FOLDER } from "./launcher.ts";

export const NOTICES = "THIRD_PARTY_NOTICES.txt";

const LICENCE_FILE = /^(?:(?:un)?licen[cs]e|copying|notice)(?![a-z]|.*\.(?:[cm]?[jt]s|json)$)/i;

const textOf = (path: string): string =>
  readFileSync(path, "utf8")
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/^\n+/, "")
    .trimEnd();
const ownText = (name: string): string => textOf(join(import.meta.dir, "licences", `${name}.txt`));
const section = (title: string, ...texts: string[]): string =>
  [`${"=".repeat(80)}\n${title}\n${"=".repeat(80)}`, ...texts].join("\n\n");

/** The names of the licence and notice files at the top of `folder`. */
export const licenceFiles = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => LICENCE_FILE.test(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .sort();

/** The packages that `files` belong to, apart from the author's own. */
function packagesOf(files: readonly string[]): Package[] {
  const sdk = packageOf(import.meta.path)?.root;
  const packages = new Map<string, Package>();
  for (const file of files) {
    const found = packageOf(file);
    const isOwn = found && found.root !== sdk && !isDependency(file) && isWithin(process.cwd(), found.root);
    if (found && !isOwn) packages.set(`${found.name} ${found.version}`, found);
  }
  return [...packages].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, one]) => one);
}

function packageSection({ root, name, version, license = "no licence declared" }: Package): string {
  const texts = licenceFiles(root).map((file) => textOf(join(root, file)));
  return section(
    `${[name, version].join(" ").trim()} (${license})`,
    ...(texts.length > 0 ? texts : ["The package has no licence file."]),
  );
}

/** The copyright files that Debian and Red Hat install with a package, as far as they are in `root`. */
function distributionNotice(root: string, packages: string[]): string[] {
  const paths = packages.flatMap((name) => [
    `usr/share/doc/${name}/copyright`,
    `usr/share/licenses/${name}/LICENSES`,
    `usr/share/licenses/${name}/COPYING.RUNTIME`,
  ]);
  const path = paths.map((one) => join(root, one)).find((one) => existsSync(one));
  return path ? [textOf(path)] : [];
}

function librarySections({ root, target, banner }: Glibc, libraries: readonly string[]): string[] {
  const { arch } = splitTarget(target);
  const list = (names: string[]): string =>
    `These files are unmodified, and you may replace them:\n${names.map((name) => `  ${LIBRARY_FOLDER}/${name}`).join("\n")}`;
  const gcc = libraries.filter((name) => GCC_RUNTIME.includes(name));
  const glibc = section(
    `${banner} (LGPL-2.1-or-later)`,
    list(libraries.filter((name) => !gcc.includes(name))),
    "Copyright (C) Free Software Foundation, Inc. The source is that of the distribution's package named above, from\nthat distribution's archive, and upstream at https://sourceware.org/glibc/.",
    ...distributionNotice(root, [`libc6-${arch}-cross`, "libc6", "glibc"]),
  );
  if (gcc.length === 0) return [glibc];
  return [
    glibc,
    section(
      "GCC's runtime libraries (GPL-3.0-or-later WITH GCC-exception-3.1)",
      list(gcc),
      "Copyright (C) Free Software Foundation, Inc. The source is in the same distribution's archive, and upstream at\nhttps://gcc.gnu.org/.",
      ...distributionNotice(root, ["libgcc-s1", `libgcc-s1-${arch}-cross`, "libgcc"]),
    ),
    section("GPL-3.0", ownText("GPL-3")),
  ];
}

/** The notices for an executable that was made from `files`, and for the libraries that are bundled beside it. */
export function noticesFor(files: readonly string[], bundled?: { glibc: Glibc; libraries: readonly string[] }): string {
  const sections = [
    "This provider holds the following software. The licences that several parts share are at the end.",
    section(
      `Bun ${Bun.version} (MIT)`,
      `Source and LICENSE.md: https://github.com/oven-sh/bun/tree/bun-v${Bun.version}`,
      ownText("bun"),
    ),
    ...packagesOf(files).map(packageSection),
    ...(bundled ? librarySections(bundled.glibc, bundled.libraries) : []),
    ...["MIT", "Apache-2.0", "LGPL-2", "LGPL-2.1"].map((name) => section(name, ownText(name))),
  ];
  return `${sections.join("\n\n")}\n`;
}
