import { rename } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { certificateTemplate } from "../../src/host/transport/certificate-template.ts";
import { SYSTEM_ROOTS_FLAG } from "../../src/lifecycle/call/network.ts";
import { withScratch } from "../scratch.ts";
import { bunTarget, defaultLibc, executableSuffix, hostTarget, isHost, type Libc, type Target } from "../targets.ts";
import { slimGrpc } from "./slim-grpc.ts";

/** A provider's modules, loaded and checked. */
export interface Program {
  /** Absolute paths of the module files. */
  entries: string[];
  /** `host/namespace/name`. */
  address: string;
  name: string;
  protocols: (5 | 6)[];
}

/**
 * - `trimmed`: bytecode, on a runtime without Bun's own command line. Every API and locale stays.
 * - `stable`: bytecode on the whole runtime, using nothing that Bun marks as experimental.
 * - `aot`: machine code. Bun makes it only for the platform that it runs on.
 */
export type Mode = "trimmed" | "stable" | "aot";

interface CompileOptions {
  outfile: string;
  version: string;
  /** This machine's platform by default. */
  target?: Target;
  /** This machine's by default, or glibc for another platform. */
  libc?: Libc;
  /** `trimmed` by default. */
  mode?: Mode;
}

const fromHere = (path: string): string => relative(process.cwd(), path).replaceAll(sep, "/");

/** The program's first file. It is embedded with the source map, so it holds relative paths only. */
async function entrySource({ entries, address, protocols }: Program, version: string): Promise<string> {
  const specifier = (path: string): string => JSON.stringify(isAbsolute(fromHere(path)) ? path : `./${fromHere(path)}`);
  const settings = JSON.stringify({ address, version, protocols, certificate: await certificateTemplate() });
  const loaders = entries.map(
    (path) => `{ name: ${JSON.stringify(fromHere(path))}, load: () => import(${specifier(path)}) }`,
  );
  return [
    `import { main } from ${specifier(join(import.meta.dir, "../../src/host/main.ts"))};`,
    `main({ ...${settings}, entries: [${loaders.join(", ")}] });`,
  ].join("\n");
}

function describe({ message, position }: Pick<BuildMessage, "message" | "position">): string {
  return position ? `${fromHere(position.file)}:${position.line}:${position.column}: ${message}` : message;
}

/** Compiles the host and a provider's modules into the one file `outfile`, which is replaced only on success. */
export async function compile(program: Program, options: CompileOptions): Promise<void> {
  const { version, target = hostTarget(), libc = defaultLibc(target), mode = "trimmed" } = options;
  if (mode === "aot" && Bun.semver.order(Bun.version, "1.5.0") < 0) {
    throw new Error(`--aot needs Bun 1.5, and this is ${Bun.version}. Upgrade Bun, or leave --aot out.`);
  }
  if (mode === "aot" && !isHost(target, libc)) {
    throw new Error(`--aot cannot cross-compile for ${bunTarget(target, libc)}. Build there, or leave --aot out.`);
  }
  const entry = resolve("terrabun-entry.js");
  const files = { [entry]: await entrySource(program, version) };

  // Bun writes source maps beside the executable, where Terraform would take one for the provider.
  await withScratch(dirname(resolve(options.outfile)), async (folder) => {
    const outfile = join(folder, `terraform-provider-${program.name}${executableSuffix(target)}`);
    const experimental = { trim: mode !== "stable", aot: mode === "aot" };
    const { success, logs } = await Bun.build({
      entrypoints: [entry],
      files,
      format: "esm",
      // Separate chunks keep what the host imports after the handshake from being loaded before it.
      splitting: true,
      bytecode: mode !== "aot",
      // Short identifiers would save little, and garble the names in stack traces.
      minify: { whitespace: true, syntax: true, keepNames: true },
      sourcemap: "linked",
      // Otherwise these take their values from the build machine.
      define: {
        __dirname: "import.meta.dirname",
        __filename: "import.meta.filename",
        "process.env.NODE_ENV": '"production"',
      },
      plugins: [slimGrpc],
      throw: false,
      compile: {
        outfile,
        ...(isHost(target, libc) ? {} : { target: bunTarget(target, libc) as Bun.Build.CompileTarget }),
        // The working directory is the Terraform user's module: nothing there may configure the provider.
        autoloadDotenv: false,
        autoloadBunfig: false,
        execArgv: [SYSTEM_ROOTS_FLAG],
        ...experimental,
      },
    });
    if (!success) {
      const errors = logs.filter(({ level }) => level === "error").map(describe);
      throw new Error([`Compiling for ${target} failed:`, ...errors].join("\n  "));
    }
    await rename(outfile, options.outfile);
  });
}
