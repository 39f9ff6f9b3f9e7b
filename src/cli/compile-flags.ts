import type { Argv } from "yargs";
import type { Mode } from "../../release/build/compile.ts";
import type { Libc } from "../../release/targets.ts";
import { type ProjectFlags, withEntry, withProtocol } from "./project.ts";
import { textFlag } from "./text-flag.ts";

/** The flags that `build` and `release` share. */
export interface CompileFlags extends ProjectFlags {
  outdir: string;
  libc?: Libc | "both" | undefined;
  trim: boolean;
  aot: boolean;
}

export function withCompileFlags(command: Argv): Argv<CompileFlags> {
  // Here --version is the provider's, not a request for terrabun's.
  return withProtocol(withEntry(command.version(false))).options({
    outdir: { ...textFlag("outdir", "The folder to write to"), default: "dist" },
    libc: { choices: ["glibc", "musl", "both"] as const, requiresArg: true, describe: "For Linux; Alpine has musl" },
    trim: { type: "boolean", default: true, describe: "Cut down Bun's runtime; --no-trim uses nothing experimental" },
    aot: {
      type: "boolean",
      default: false,
      describe: "Compile this machine's platform to machine code (experimental)",
    },
  });
}

export function modeOf({ trim, aot }: CompileFlags): Mode {
  if (aot && !trim) throw new Error("--no-trim turns Bun's experimental parts off, and --aot is one. Leave one out.");
  return aot ? "aot" : trim ? "trimmed" : "stable";
}
