import { isAbsolute, join, resolve } from "node:path";
import { certificateTemplate } from "../../src/host/transport/certificate-template.ts";
import { type AddonPlatform, preferGlibcAddons } from "./addons.ts";
import { embedFiles } from "./embed/plugin.ts";
import { FileStore, filesAt } from "./embed/store.ts";
import { fromHere, isDependency, isOfSdk } from "./packages.ts";
import { HOST_COPY, originalOf, slimHost } from "./slim-host.ts";
import { CAN_TRIM } from "./trim/available.ts";

/** A provider's modules, loaded and checked. */
export interface Program {
  /** Absolute paths of the module files. */
  entries: string[];
  /** `host/namespace/name`. */
  address: string;
  name: string;
  protocols: (5 | 6)[];
  /** The packages that load a native addon, if another machine has found that out. */
  addonOwners?: readonly string[];
}

interface BundleOptions extends AddonPlatform {
  version: string;
  /** Files and folders to embed, beside those that the modules are seen to read. */
  assets: readonly string[];
  /** An empty folder. */
  scratch: string;
  /** They come before the build's own. */
  plugins?: readonly Bun.BunPlugin[] | undefined;
  /** What to add to Bun's options, given the folder of the files to embed. */
  config(embedded: string): Partial<Bun.BuildConfig>;
}

export interface Bundle {
  outputs: Bun.BuildArtifact[];
  metafile: Bun.BuildMetafile;
  /** Absolute paths of the files that are embedded as they are. */
  embedded: string[];
  /** Absolute paths of the modules that any code is left of. */
  modules: string[];
  /** Those of them that are neither the SDK's nor in the host's copy of grpc-js. */
  guests: string[];
  warnings: string[];
  /** What Bun had to say. */
  logs: (BuildMessage | ResolveMessage)[];
}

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

/** A dependency's `require` of something that is not installed is a fault only if that line runs. */
const isOptional = (log: BuildMessage | ResolveMessage): log is ResolveMessage =>
  log instanceof ResolveMessage && /^require(?:-call)?$/.test(log.importKind) && isDependency(log.position?.file ?? "");

/** Makes each of these throw when it runs, as it does from source. An external one would be sought in the user's module. */
function leaveAbsent(absent: readonly ResolveMessage[]): Bun.BunPlugin {
  return {
    name: "leave-absent",
    setup(build) {
      const filter = new RegExp(`^(?:${absent.map(({ specifier }) => specifier.replace(/\W/g, "\\$&")).join("|")})$`);
      build.onResolve({ filter }, ({ path, importer }) =>
        absent.some(
          ({ specifier, position }) => specifier === path && resolve(position?.file ?? "") === resolve(importer),
        )
          ? { path, namespace: "absent" }
          : undefined,
      );
      build.onLoad({ filter: /./, namespace: "absent" }, ({ path }) => ({
        loader: "js",
        contents: `module.exports = {}; throw Object.assign(new Error(${JSON.stringify(`Cannot find module '${path}'`)}), { code: "MODULE_NOT_FOUND" });`,
      }));
    },
  };
}

/** Bundles the host and a provider's modules, with the files and addons that they load. */
export async function bundle(program: Program, options: BundleOptions): Promise<Bundle> {
  const { target, libc, scratch } = options;
  const store = new FileStore(scratch);
  for (const asset of options.assets) {
    const files = filesAt(asset);
    if (files.length === 0)
      throw new Error(`--asset names ${asset}, where there is no file. Name a file or a folder of them.`);
    for (const file of files) store.add(file);
  }
  const warnings = new Set<string>();
  const assets = options.assets.map((asset) => resolve(asset));
  const plugins = [
    ...(options.plugins ?? []),
    // An older Bun cannot trim, and its resolver hooks lose a file that exists only in memory.
    ...(CAN_TRIM ? [slimHost] : []),
    embedFiles({ target, libc, store, assets, scratch, warn: (message) => warnings.add(message) }),
    ...(libc === "glibc" ? [preferGlibcAddons] : []),
  ];
  const entry = resolve("terrabun-entry.js");
  const config = {
    entrypoints: [entry],
    root: process.cwd(),
    files: { [entry]: await entrySource(program, options.version) },
    target: "bun",
    format: "esm",
    // Separate chunks keep what the host imports after the handshake from being loaded before it.
    splitting: true,
    // Otherwise these take their values from the build machine.
    define: {
      __dirname: "import.meta.dirname",
      __filename: "import.meta.filename",
      "process.env.NODE_ENV": '"production"',
    },
    metafile: true,
    throw: false,
    ...options.config(store.folder),
  } as Bun.BuildConfig;

  let result = await Bun.build({ ...config, plugins });
  const absent = result.success ? [] : result.logs.filter(isOptional);
  if (absent.length > 0) result = await Bun.build({ ...config, plugins: [...plugins, leaveAbsent(absent)] });
  const { success, logs, outputs, metafile } = result;
  if (!success || !metafile) {
    const errors = logs.filter(({ level }) => level === "error").map(describe);
    throw new Error([`Compiling for ${target} failed:`, ...errors].join("\n  "));
  }
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const isCopy = (path: string): boolean => path.startsWith(`${HOST_COPY}:`);
  const files = [...new Set(inputs.filter((path) => !isCopy(path)).map((path) => resolve(path)))];
  const copies = inputs.filter(isCopy).map((path) => originalOf(path.slice(HOST_COPY.length + 1)));
  return {
    outputs,
    metafile,
    modules: [...new Set([...files, ...copies])],
    guests: files.filter((path) => !isOfSdk(path)),
    logs,
    embedded: [...store.files].sort(),
    warnings: [...warnings].sort(),
  };
}
