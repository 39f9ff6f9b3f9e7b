import type { Argv } from "yargs";
import type { Mode, Recipe } from "../../release/build/compile.ts";
import type { LinuxLayout } from "../../release/targets.ts";
import { listFlag } from "./list-flag.ts";
import { type ProjectFlags, withEntry, withProtocol } from "./project.ts";
import { textFlag } from "./text-flag.ts";

/** The flags that `build` and `release` share. */
export interface CompileFlags extends ProjectFlags {
  outdir: string;
  libc?: LinuxLayout | undefined;
  asset?: string[] | undefined;
  "optional-addon"?: string[] | undefined;
  source: boolean;
  trim: boolean;
  aot: boolean;
  "trim-unnamed": boolean;
}

export function withCompileFlags(command: Argv): Argv<CompileFlags> {
  // Here --version is the provider's, not a request for terrabun's.
  return withProtocol(withEntry(command.version(false))).options({
    outdir: { ...textFlag("outdir", "The folder to write to"), default: "dist" },
    libc: {
      choices: ["glibc", "musl", "both", "bundled"] as const,
      requiresArg: true,
      describe: "For Linux; a bundled release runs on Alpine too",
    },
    asset: listFlag("asset", "Files and folders to embed, which the code reads by a computed path"),
    "optional-addon": listFlag("optional-addon", "Packages that work on a platform without their native addon"),
    source: {
      type: "boolean",
      default: true,
      describe: "--no-source leaves the source files out, and keeps line numbers",
    },
    trim: { type: "boolean", default: true, describe: "Cut down Bun's runtime; --no-trim uses nothing experimental" },
    aot: {
      type: "boolean",
      default: false,
      describe: "Compile this machine's platform to machine code: half the size, and quicker to start",
    },
    "trim-unnamed": {
      type: "boolean",
      default: false,
      describe: "With --aot: drop the APIs that no code names, even if eval or object[key]() might reach them",
    },
  });
}

function modeOf({ trim, aot }: CompileFlags): Mode {
  if (aot && !trim) throw new Error("--no-trim turns Bun's experimental parts off, and --aot is one. Leave one out.");
  return aot ? "aot" : trim ? "trimmed" : "stable";
}

export function recipeOf(flags: CompileFlags, version: string): Recipe {
  const { asset: assets, "optional-addon": optionalAddons, source, "trim-unnamed": trimUnnamed } = flags;
  return { version, mode: modeOf(flags), assets, optionalAddons, source, trimUnnamed };
}
