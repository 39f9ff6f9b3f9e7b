/** Native addons: finding the right one for a platform, and refusing a build that lacks it. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { loadsOn } from "../binary/executable.ts";
import { type Libc, splitTarget, type Target } from "../targets.ts";
import { filesAt } from "./embed/store.ts";
import { fromHere, isDependency, packageOf } from "./packages.ts";

export interface AddonPlatform {
  target: Target;
  libc: Libc;
}

/** A `.node` file in a bundle. */
export interface Addon {
  /** The package that loads it, or the author's file that does. */
  owner: string;
  path: string;
}

const fits = (path: string, { target, libc }: AddonPlatform): boolean => loadsOn(readFileSync(path), target, libc);

/** The file that `node-gyp-build` or `bindings` would find at run time, when `module` calls it with `argument`. */
export function findAddon(
  finder: string,
  argument: string,
  module: string,
  platform: AddonPlatform,
): string | undefined {
  let candidates: string[];
  if (finder === "node-gyp-build") {
    const os = splitTarget(platform.target).os.replace("windows", "win32");
    const prebuilt = filesAt(join(argument, "prebuilds")).filter((path) => dirname(path).includes(`${os}-`));
    // One that is tagged with an ABI is for a version of Node or Electron.
    candidates = [
      ...filesAt(join(argument, "build/Release")),
      ...prebuilt.filter((path) => !/\babi\d+\.[^\\/]*$/.test(path)),
    ];
  } else if (finder === "bindings") {
    const root = packageOf(module)?.root ?? dirname(module);
    candidates = filesAt(join(root, "build/Release", argument.replace(/(?:\.node)?$/, ".node")));
  } else return undefined;
  return candidates.find((path) => path.endsWith(".node") && fits(path, platform));
}

/**
 * Packages choose their musl addon by looking at the system. A glibc build runs on Alpine too, by its bundled loader,
 * and can then load only the other one.
 */
export const preferGlibcAddons: Bun.BunPlugin = {
  name: "prefer-glibc-addons",
  setup(build) {
    build.onResolve({ filter: /linux-(?:x64|arm64)-musl(?:\.node|\/package\.json)?$/ }, ({ path, importer }) => {
      try {
        return { path: Bun.resolveSync(path.replace(/-musl(?!.*-musl)/, "-gnu"), dirname(importer)) };
      } catch {
        return undefined;
      }
    });
  },
};

export function addonsIn({ inputs }: Bun.BuildMetafile): Addon[] {
  return Object.entries(inputs).flatMap(([input, { imports }]) => {
    const importer = resolve(input);
    const addons = imports.filter(({ path, external }) => !external && path.endsWith(".node") && existsSync(path));
    return addons.map(({ path }) => {
      const installed = [importer, resolve(path)].find(isDependency);
      return { owner: (installed && packageOf(installed)?.name) || fromHere(importer), path: resolve(path) };
    });
  });
}

/** Throws unless each of `owners` has an addon among `addons` that loads on `platform`. Gives those that do load. */
export function checkAddons(owners: readonly string[], addons: readonly Addon[], platform: AddonPlatform): Addon[] {
  const usable = addons.filter(({ path }) => fits(path, platform));
  const lacking = [...new Set(owners)].filter((owner) => !usable.some((addon) => addon.owner === owner));
  if (lacking.length === 0) return usable;
  const { target, libc } = platform;
  const name = target.startsWith("linux_") ? `${target} (${libc})` : target;
  throw new Error(
    [
      `${lacking.join(" and ")}: a native addon is needed, and none for ${name} is installed, so that build could not run. Do one of these:`,
      "  run terrabun release --split on a machine of each platform, and join the parts with --merge",
      "  leave the platform out of --target",
      `  if the provider works without the addon, pass --optional-addon ${lacking.join(" ")}`,
    ].join("\n"),
  );
}
