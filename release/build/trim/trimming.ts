/**
 * Decides how much of the runtime goes into a machine-code executable. Left to itself, Bun removes every API that no
 * code names, even one that `eval` or `object[key]()` may reach. A handler must be able to use any, so a build starts
 * with the least, reads Bun's report, and is made again with more if the program could tell the difference.
 */
import { existsSync, readFileSync } from "node:fs";
import type { Line } from "./line.ts";
import { type Feature, readTrimReport } from "./report.ts";

/** All of the runtime, or what the program names with some features more and some fewer. */
export type Runtime =
  | "whole"
  | { readonly allow: readonly string[]; readonly remove: readonly string[]; readonly runsUnseenCode?: boolean };

/** What an executable keeps of the runtime, and why. */
export interface Trimming {
  readonly runtime: Runtime;
  /** The lines that made it keep more than the program names. */
  readonly causes: readonly Line[];
  readonly kept: readonly Feature[];
}

/** Features that Bun keeps only for its own modules' sake, with what any use of them has in its text. */
const INCIDENTAL = {
  image: /\bImage\b|\bimage(?:["'`]\])?\s*(?:\?\.)?\(/,
  serve: /\bserve\b|["'`](?:node:)?(?:https?|http2|_http_server)["'`]/,
};

/** Bun's `compile` options for machine code on that runtime. */
export function machineCodeOptions(runtime: Runtime): object {
  if (runtime === "whole") return { aot: true, trim: false, aotAllowCodeFromDisk: true };
  const { runsUnseenCode, ...trim } = runtime;
  const code = runsUnseenCode ? { aotAllowCodeFromDisk: true } : { disallowCodeGenerationFromStrings: true };
  return { aot: true, trim, explain: "trim", ...code };
}

/**
 * Calls `build` once or twice; its last result is the one to keep. `modules` are all but the host's own.
 * With `trimUnnamed` the author vouches that the program uses only the APIs that it names.
 */
export async function trim<Built extends { logs: Parameters<typeof readTrimReport>[0] }>(
  modules: readonly string[],
  trimUnnamed: boolean,
  build: (runtime: Runtime) => Promise<Built>,
): Promise<Built & { trimming: Trimming }> {
  const buildWith = async (trimming: Trimming): Promise<Built & { trimming: Trimming }> => ({
    ...(await build(trimming.runtime)),
    trimming,
  });
  const texts = modules.filter((file) => existsSync(file)).map((file) => readFileSync(file, "utf8"));
  const unmentioned = Object.entries(INCIDENTAL).filter(([, mention]) => !texts.some((text) => mention.test(text)));
  const least = { allow: [], remove: unmentioned.map(([name]) => name) };

  const built = await build(least);
  const { kept, runsUnseenCode, blockingLines, computedCall, reachable } = readTrimReport(built.logs, modules);
  // Imported here, since most builds need not load the parser.
  const generating = (await import("./code-generation.ts")).generatingLines(modules);
  if (runsUnseenCode || generating.length > 0) {
    const blamed = [...generating, ...blockingLines];
    const runtime = trimUnnamed ? { allow: [], remove: [], runsUnseenCode: true } : "whole";
    return buildWith({ runtime, causes: blamed.length > 0 || !computedCall ? blamed : [computedCall], kept });
  }
  if (!computedCall || trimUnnamed) return { ...built, trimming: { runtime: least, causes: [], kept } };
  return buildWith({ runtime: { allow: reachable, remove: [] }, causes: [computedCall], kept });
}
