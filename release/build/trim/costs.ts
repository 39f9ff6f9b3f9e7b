/** Tells what an author's lines and dependencies add to machine code, by building it again without each. */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withScratch } from "../../scratch.ts";
import { compile, type Program, type Recipe, survey } from "../compile.ts";
import { isDependency, isOfSdk, packageOf } from "../packages.ts";
import { placesOf } from "./line.ts";
import { useOf } from "./report.ts";
import type { Runtime, Trimming } from "./trimming.ts";

/** The features that the host or Bun's own modules use, which an author cannot save. */
export const HOST_FEATURES: readonly string[] = [
  "brotli bun-info bundled-root-certs cookie crypto-hasher dns execve fetch glob hash http2 image ipc node-crypto",
  "process-kill process-report profiler s3 semver serialize serve sockets source-maps spawn terminal udp url-pattern",
  "web-crypto",
].flatMap((names) => names.split(" "));

interface Size {
  readonly installed: number;
  readonly zipped: number;
}

export interface Cost extends Size {
  readonly what: string;
  /** The lines behind it. */
  readonly places: readonly string[];
}

/** Something that the executable could do without, and the build that shows how large it would be then. */
interface Suspect extends Pick<Cost, "what" | "places"> {
  readonly runtime: Runtime;
  readonly plugins?: readonly Bun.BunPlugin[];
  readonly entries?: string[];
}

function sizeOf(executable: string): Size {
  const content = readFileSync(executable);
  return { installed: content.length, zipped: Bun.deflateSync(content, { library: "libdeflate" }).length };
}

function* runtimeSuspects({ runtime, causes, kept }: Trimming, guests: readonly string[]): Generator<Suspect> {
  if (runtime === "whole" || runtime.runsUnseenCode) return;
  if (causes.length > 0) {
    const what = "a call by a computed name, such as object[key](), keeps what it might reach (see --trim-unnamed)";
    yield { what, places: placesOf(causes), runtime: { allow: [], remove: [] } };
  }
  for (const [name, uses] of Map.groupBy(kept, (feature) => feature.name)) {
    const use = HOST_FEATURES.includes(name) || runtime.allow.includes(name) ? undefined : useOf(uses, guests);
    if (!use) continue;
    const without = { ...runtime, remove: [...runtime.remove, name] };
    yield { what: `Bun's ${name} feature`, places: placesOf([use]), runtime: without };
  }
}

/** The packages that the author's own files import, each with the specifiers by which they do. */
function directDependencies({ inputs }: Bun.BuildMetafile, guests: readonly string[]): Map<string, string[]> {
  const isForeign = (path: string): boolean => isDependency(resolve(path)) && !isOfSdk(resolve(path));
  const imports = Object.entries(inputs)
    .filter(([path]) => guests.includes(resolve(path)) && !isDependency(resolve(path)))
    .flatMap(([, input]) => input.imports.filter(({ path, original }) => original && isForeign(path)));
  const byPackage = Map.groupBy(imports, ({ path }) => packageOf(resolve(path))?.name ?? path);
  return new Map(Array.from(byPackage, ([name, found]) => [name, found.flatMap(({ original }) => original ?? [])]));
}

const leaveOut = (specifiers: readonly string[]): Bun.BunPlugin => ({
  name: "leave-out",
  setup(build) {
    build.onResolve({ filter: /./ }, ({ path, importer }) =>
      specifiers.includes(path) && !isOfSdk(importer) ? { path, namespace: "left-out" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "left-out" }, () => ({ contents: "module.exports = {};", loader: "js" }));
  },
});

/** What each suspect adds to `executable`, the dearest first. Every one takes a build. */
export async function measureCosts(
  program: Program,
  recipe: Recipe,
  { executable, trimming, progress }: { executable: string; trimming: Trimming; progress(line: string): void },
): Promise<Cost[]> {
  const parent = resolve(executable, "..");
  const { guests, metafile } = await survey(program, recipe.version, parent);
  const { runtime, causes } = trimming;
  const suspects = [
    ...runtimeSuspects(trimming, guests),
    ...Array.from(
      directDependencies(metafile, guests),
      ([name, specifiers]): Suspect => ({
        what: `the package ${name}, with what only it uses`,
        places: [],
        runtime,
        plugins: [leaveOut(specifiers)],
      }),
    ),
  ];
  const runsUnseenCode = runtime === "whole" || runtime.runsUnseenCode;
  if (suspects.length === 0 && !runsUnseenCode) return [];
  progress("Building it again without each of its costly parts, to measure them");

  return withScratch(parent, async (scratch) => {
    const measure = async ({
      runtime,
      plugins = [],
      entries = program.entries,
    }: Omit<Suspect, "what" | "places">): Promise<Size> => {
      const outfile = join(scratch, "measured");
      await compile({ ...program, entries }, { ...recipe, outfile, trial: { runtime, plugins } });
      return sizeOf(outfile);
    };
    const between = (more: Size, less: Size): Size => ({
      installed: Math.max(0, more.installed - less.installed),
      zipped: Math.max(0, more.zipped - less.zipped),
    });
    const costs: Cost[] = [];
    const actual = sizeOf(executable);
    for (const { what, places, ...without } of suspects)
      costs.push({ what, places, ...between(actual, await measure(without)) });
    if (runsUnseenCode) {
      // The program cannot be trimmed with those lines in it, so the host alone shows the difference.
      const open = await measure({ runtime, entries: [] });
      costs.push({
        what: `code that is made or loaded at run time keeps ${runtime === "whole" ? "every API (see --trim-unnamed)" : "an interpreter"}`,
        places: placesOf(causes),
        ...between(open, await measure({ runtime: { allow: [], remove: [] }, entries: [] })),
      });
    }
    return costs.toSorted((a, b) => b.installed - a.installed);
  });
}
