import { readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { SYSTEM_ROOTS_FLAG } from "../../src/lifecycle/call/network.ts";
import { stripSource } from "../binary/strip-source.ts";
import { withScratch } from "../scratch.ts";
import {
  bunTarget,
  defaultLibc,
  executableSuffix,
  hostLibc,
  hostTarget,
  isHost,
  type Libc,
  type Target,
} from "../targets.ts";
import { type Addon, addonsIn, checkAddons } from "./addons.ts";
import { type Bundle, bundle, type Program } from "./bundle.ts";
import { fetchRuntimeQuietly } from "./runtime.ts";

export type { Program };

/**
 * - `trimmed`: bytecode, on a runtime without Bun's own command line. Every API and locale stays.
 * - `stable`: bytecode on the whole runtime, using nothing that Bun marks as experimental.
 * - `aot`: machine code. Bun makes it only for the platform that it runs on.
 */
export type Mode = "trimmed" | "stable" | "aot";

/** What an author chooses about an executable, whatever its platform. */
export interface Recipe {
  version: string;
  /** `trimmed` by default. */
  mode?: Mode | undefined;
  /** Files and folders to embed, beside those that the modules are seen to read. */
  assets?: readonly string[] | undefined;
  /** `false` leaves the source files out, and shortens local names. */
  source?: boolean | undefined;
  /** Packages that work without their native addon. */
  optionalAddons?: readonly string[] | undefined;
}

interface CompileOptions extends Recipe {
  outfile: string;
  /** This machine's platform by default. */
  target?: Target;
  /** This machine's by default, or glibc for another platform. */
  libc?: Libc;
  /** Changes to the modules, for a build that is only measured. */
  plugins?: readonly Bun.BunPlugin[];
  /** Tries the executable before it replaces `outfile`. */
  check?: ((executable: string) => Promise<void>) | undefined;
}

/** What went into an executable. Paths are absolute. */
export interface Compiled {
  modules: string[];
  embedded: string[];
  addons: Addon[];
  warnings: string[];
}

const surveys = new WeakMap<Program, Bundle>();

/** A bundle for this machine that is only looked at. For another platform the bundler drops some code. */
async function survey(program: Program, { version, plugins }: CompileOptions, parent: string): Promise<Bundle> {
  const options = { version, target: hostTarget(), libc: hostLibc(), assets: [], plugins, config: () => ({}) };
  const made =
    (!plugins && surveys.get(program)) ||
    (await withScratch(parent, (scratch) => bundle(program, { ...options, scratch })));
  if (!plugins) surveys.set(program, made);
  return made;
}

async function sourcesOf(outputs: Bun.BuildArtifact[]): Promise<string[]> {
  const maps = await Promise.all(outputs.filter(({ kind }) => kind === "sourcemap").map((map) => map.json()));
  return maps.flatMap(({ sourcesContent }) => sourcesContent);
}

/** Compiles the host and a provider's modules into the one file `outfile`, which is replaced only on success. */
export async function compile(program: Program, options: CompileOptions): Promise<Compiled> {
  const { version, target = hostTarget(), libc = defaultLibc(target), mode = "trimmed" } = options;
  const { assets = [], source = true, optionalAddons = [] } = options;
  const isCross = !isHost(target, libc);
  if (mode === "aot" && Bun.semver.order(Bun.version, "1.5.0") < 0) {
    throw new Error(`--aot needs Bun 1.5, and this is ${Bun.version}. Upgrade Bun, or leave --aot out.`);
  }
  if (mode === "aot" && isCross) {
    throw new Error(`--aot cannot cross-compile for ${bunTarget(target, libc)}. Build there, or leave --aot out.`);
  }

  // Bun writes source maps beside the executable, where Terraform would take one for the provider.
  const parent = dirname(resolve(options.outfile));
  const generating =
    mode === "aot"
      ? (await import("./trim/code-generation.ts")).generatingLines((await survey(program, options, parent)).modules)
      : [];
  return withScratch(parent, async (scratch) => {
    const outfile = join(scratch, `terraform-provider-${program.name}${executableSuffix(target)}`);
    const experimental = {
      trim: mode !== "stable",
      ...(mode === "aot" && {
        aot: true,
        explain: "trim",
        disallowCodeGenerationFromStrings: generating.length === 0,
        ...JSON.parse(process.env.XAOT ?? "{}"),
      }),
    };
    const config = (embedded: string): Partial<Bun.BuildConfig> => ({
      bytecode: mode !== "aot",
      // Short identifiers save little, and garble the names in some messages.
      minify: { whitespace: true, syntax: true, keepNames: true, identifiers: !source },
      sourcemap: "linked",
      compile: {
        outfile,
        ...(isCross ? { target: bunTarget(target, libc) as Bun.Build.CompileTarget } : {}),
        assets: [embedded],
        // The working directory is the Terraform user's module: nothing there may configure the provider.
        autoloadDotenv: false,
        autoloadBunfig: false,
        execArgv: [SYSTEM_ROOTS_FLAG],
        ...experimental,
      },
    });
    if (isCross) await fetchRuntimeQuietly(bunTarget(target, libc), scratch);
    const { outputs, metafile, modules, embedded, warnings } = await bundle(program, {
      version,
      target,
      libc,
      assets,
      scratch,
      plugins: options.plugins,
      config,
    });

    const owners = isCross
      ? (program.addonOwners ?? addonsIn((await survey(program, options, parent)).metafile).map(({ owner }) => owner))
      : [];
    const required = owners.filter((owner) => !optionalAddons.includes(owner));
    const addons = checkAddons(required, addonsIn(metafile), { target, libc });
    if (!source) {
      await writeFile(
        outfile,
        stripSource(await readFile(outfile), await sourcesOf(outputs), target.startsWith("darwin_")),
      );
    }
    await options.check?.(outfile);
    await rename(outfile, options.outfile);
    return { modules, embedded, addons, warnings };
  });
}
