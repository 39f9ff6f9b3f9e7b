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
import { CAN_TRIM } from "./trim/available.ts";
import { machineCodeOptions, type Runtime, type Trimming, trim } from "./trim/trimming.ts";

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
  /** Lets machine code drop the APIs that no code names, even if `eval` or a computed name might reach them. */
  trimUnnamed?: boolean | undefined;
  /** Packages that work without their native addon. */
  optionalAddons?: readonly string[] | undefined;
}

interface CompileOptions extends Recipe {
  outfile: string;
  /** This machine's platform by default. */
  target?: Target;
  /** This machine's by default, or glibc for another platform. */
  libc?: Libc;
  /** For machine code that is only measured: the runtime to keep, and changes to the modules. */
  trial?: { runtime: Runtime; plugins?: readonly Bun.BunPlugin[] };
  /** Tries the executable before it replaces `outfile`. */
  check?: ((executable: string) => Promise<void>) | undefined;
}

/** What went into an executable. Paths are absolute. */
export interface Compiled {
  modules: string[];
  embedded: string[];
  addons: Addon[];
  warnings: string[];
  /** Of machine code. */
  trimming?: Trimming | undefined;
}

const surveys = new WeakMap<Program, Bundle>();

/** A bundle for this machine that is only looked at. For another platform the bundler drops some code. */
export async function survey(program: Program, version: string, parent: string): Promise<Bundle> {
  const options = { version, target: hostTarget(), libc: hostLibc(), assets: [], config: () => ({}) };
  const made =
    surveys.get(program) ?? (await withScratch(parent, (scratch) => bundle(program, { ...options, scratch })));
  surveys.set(program, made);
  return made;
}

async function sourcesOf(outputs: Bun.BuildArtifact[]): Promise<string[]> {
  const maps = await Promise.all(outputs.filter(({ kind }) => kind === "sourcemap").map((map) => map.json()));
  return maps.flatMap(({ sourcesContent }) => sourcesContent);
}

/** Compiles the host and a provider's modules into the one file `outfile`, which is replaced only on success. */
export async function compile(program: Program, options: CompileOptions): Promise<Compiled> {
  const { version, target = hostTarget(), libc = defaultLibc(target), mode = "trimmed" } = options;
  const { assets = [], source = true, optionalAddons = [], trimUnnamed = false } = options;
  const isCross = !isHost(target, libc);
  if (mode === "aot" && !CAN_TRIM) {
    throw new Error(`--aot needs Bun 1.5, and this is ${Bun.version}. Upgrade Bun, or leave --aot out.`);
  }
  if (mode === "aot" && isCross) {
    throw new Error(`--aot cannot cross-compile for ${bunTarget(target, libc)}. Build there, or leave --aot out.`);
  }

  // Bun writes source maps beside the executable, where Terraform would take one for the provider.
  const parent = dirname(resolve(options.outfile));
  return withScratch(parent, async (scratch) => {
    const outfile = join(scratch, `terraform-provider-${program.name}${executableSuffix(target)}`);
    const config = (embedded: string, experimental: object): Partial<Bun.BuildConfig> => ({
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
    const { trial } = options;
    const build = (experimental: object): Promise<Bundle> =>
      withScratch(scratch, (own) =>
        bundle(program, {
          version,
          target,
          libc,
          assets,
          scratch: own,
          plugins: trial?.plugins,
          config: (embedded) => config(embedded, experimental),
        }),
      );
    const buildOn = (runtime: Runtime): Promise<Bundle> => build(machineCodeOptions(runtime));
    const built: Bundle & Pick<Compiled, "trimming"> =
      mode !== "aot"
        ? await build({ trim: mode === "trimmed" })
        : await (trial
            ? buildOn(trial.runtime)
            : trim((await survey(program, version, parent)).guests, trimUnnamed, buildOn));
    const { outputs, metafile, modules, embedded, warnings, trimming } = built;

    const owners = isCross
      ? (program.addonOwners ?? addonsIn((await survey(program, version, parent)).metafile).map(({ owner }) => owner))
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
    return { modules, embedded, addons, warnings, trimming };
  });
}
