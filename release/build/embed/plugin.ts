import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { AddonPlatform } from "../addons.ts";
import { fromHere, isDependency, isOfSdk, isWithin, packageOf } from "../packages.ts";
import type { Use } from "./relocate.ts";
import { type FileStore, filesAt } from "./store.ts";

const MENTIONS_LOCATION =
  /__dirname|__filename|import\.meta\.(?:dir|url|path|filename)|\}\s*=\s*import\.meta|["']bindings["']/;

/** These need a file on disk, which an embedded one is not. */
const NEEDS_DISK =
  /^(?:Worker|createReadStream|createRequire|dlopen|fork|(?:open|copyFile|cp|spawn|execFile)(?:Sync)?)$/;

interface EmbedOptions extends AddonPlatform {
  store: FileStore;
  /** What the author named with `--asset`, as absolute paths. */
  assets: readonly string[];
  /** Where the build writes. */
  scratch: string;
  warn(message: string): void;
}

/** Of the author's files, those that may hold secrets: hidden ones, and what git ignores. */
function privateAmong(files: string[]): string[] {
  const git =
    Bun.which("git") &&
    Bun.spawnSync(["git", "check-ignore", "-z", "--stdin"], { stdin: Buffer.from(files.join("\0")) });
  const ignored = git ? git.stdout.toString().split("\0") : [];
  return files.filter((file) => ignored.includes(file) || /(?:^|\/)\.(?!\.\/)/.test(fromHere(file)));
}

/** The data files of a dependency whose names stand in `source`. Generated loaders build their paths out of sight. */
function namedIn(source: string, folder: string): string[] {
  const names = source.match(/(?<=["'`])[\w./-]+\.(?![cm]?[jt]s["'`])\w+(?=["'`])/g) ?? [];
  const root = packageOf(join(folder, "file"))?.root;
  return [...new Set(names)]
    .map((name) => join(folder, name))
    .filter((path) => root && isWithin(path, root))
    .flatMap(filesAt);
}

/** Embeds what one use names. Where the executable will lack something, it gives the reason and what to write. */
function embed(module: string, source: string, use: Use, { store, assets, scratch }: EmbedOptions): string | undefined {
  const isOwn = !isDependency(module);
  if (NEEDS_DISK.test(use.callee)) {
    if (use.callee === "createRequire")
      return isOwn ? "what createRequire() loads is not bundled. Use import." : undefined;
    return `${use.callee}() needs a file on disk, and the executable has none. Read the file with readFile() or Bun.file(), and write a copy to a temporary folder if one is needed.`;
  }
  if (assets.some((asset) => isWithin(use.path, asset) || isWithin(asset, use.path))) return undefined;
  // A folder that holds the module, or the build's output, is a starting point rather than data.
  if (isWithin(module, use.path) || isWithin(scratch, use.path)) {
    const guessed = isOwn || use.isInert ? [] : namedIn(source, use.path === module ? dirname(module) : use.path);
    for (const file of guessed) store.add(file);
    if (use.isInert || guessed.length > 0 || !(isOwn || use.isPartial)) return undefined;
    return 'the build cannot tell which file is meant, so the executable will not have it. Write new URL("./name", import.meta.url), or name the files with --asset.';
  }
  const files = filesAt(use.path);
  const withheld = isOwn ? privateAmong(files) : [];
  for (const file of files) if (!withheld.includes(file)) store.add(file);
  if (withheld.length === 0) return undefined;
  return `${withheld.map(fromHere).join(", ")}: hidden or ignored by git, so not put in the executable. If anyone may read it, name it with --asset.`;
}

/** Puts the files that modules read beside themselves into the executable, where the same code then finds them. */
export function embedFiles(options: EmbedOptions): Bun.BunPlugin {
  return {
    name: "embed-files",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path, loader }) => {
        // The first file exists only in memory.
        if (isOfSdk(path) || !/^[jt]sx?$/.test(loader) || !existsSync(path)) return undefined;
        const source = readFileSync(path, "utf8");
        if (!MENTIONS_LOCATION.test(source)) return undefined;
        // Most builds never get here, and need not load the parser.
        const { relocate } = await import("./relocate.ts");
        const relocated = relocate(path, source, options);
        for (const use of relocated?.uses ?? []) {
          const problem = embed(path, source, use, options);
          if (problem) options.warn(`${fromHere(path)}:${use.line}: ${problem}`);
        }
        return relocated && { contents: relocated.text, loader };
      });
    },
  };
}
