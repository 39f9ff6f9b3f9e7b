/** Reads what Bun says of its trimming under `explain: "trim"`. */
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Line } from "./line.ts";

/** A part of the runtime that Bun can leave out by name, such as `sqlite`. */
export interface Feature {
  readonly name: string;
  /** The API that made Bun keep it, such as `Number.prototype.toLocaleString`. */
  readonly api: string | undefined;
  /** One of its uses. That may be in Bun's own modules, even where the program has one too. */
  readonly at: Line | undefined;
}

export interface TrimReport {
  readonly kept: readonly Feature[];
  /** Whether the program may run code that the compiler has not seen, and the lines that Bun blames. */
  readonly runsUnseenCode: boolean;
  readonly blockingLines: readonly Line[];
  /** A call by a computed name, and the features that Bun removed although such a call could reach them. */
  readonly computedCall: Line | undefined;
  readonly reachable: readonly string[];
}

type Log = Pick<BuildMessage, "message" | "position">;

/** These features exist to run code that is not in the executable. */
const RUN_CODE = ["interpreter", "worker", "node-vm", "native-addons", "ffi"];

const lineOf = (log: Log | undefined): Line | undefined =>
  log?.position?.file ? { file: resolve(log.position.file), line: log.position.line } : undefined;

/** `modules` are those whose lines may be blamed. */
export function readTrimReport(logs: readonly Log[], modules: readonly string[]): TrimReport {
  const saying = (start: string): Log[] => logs.filter(({ message }) => message.startsWith(`trim: ${start}`));
  const kept = saying("kept ").flatMap((log): Feature[] => {
    const [, name, api] = /\(([a-z\d-]+)\): (?:used \(([^)]+)\))?/.exec(log.message) ?? [];
    return name ? [{ name, api, at: lineOf(log) }] : [];
  });
  const reachable = saying("removed ")
    .filter(({ message }) => message.includes("could reach it"))
    .map(({ message }) => /add "([^"]+)" to compile\.trim\.allow/.exec(message)?.[1]);
  const [blocks, [computedCall]] = [saying("blocked by "), saying("the compiler can't tell ")];
  const runners = kept.filter(({ name }) => RUN_CODE.includes(name));
  // A Bun that words its report otherwise is not trusted to have seen everything.
  const isUnderstood = computedCall !== undefined || saying("the compiler can see every API").length > 0;
  return {
    kept,
    runsUnseenCode: !isUnderstood || blocks.length > 0 || reachable.includes(undefined) || runners.length > 0,
    blockingLines: [
      ...blocks.map(lineOf),
      ...runners.map((runner) => (runner.name === "interpreter" ? runner.at : useOf([runner], modules))),
    ]
      .filter((at) => at !== undefined)
      .filter(({ file }) => modules.includes(file)),
    computedCall: lineOf(computedCall),
    // `bun:test` works only under `bun test`.
    reachable: [...new Set(reachable.filter((name) => name !== undefined && name !== "test"))] as string[],
  };
}

const BUILT_IN = /(?:bun|node):(\w+)$/;

/** What a line that leads to this use has in it: an import of the module, or the API's name. */
function mentionOf({ api = "", at }: Feature): string[] {
  const module = (BUILT_IN.exec(api) ?? BUILT_IN.exec(at?.file ?? ""))?.[1];
  const word = api.startsWith("native:") || BUILT_IN.test(api) ? undefined : /\w+$/.exec(api)?.[0];
  return [...(module ? [`["'](?:bun:|node:)?${module}["']`] : []), ...(word ? [`\\b${word}\\b`] : [])];
}

/** Where one of `modules` uses a feature. Bun names only one use, which may be its own, and no import's line. */
export function useOf(uses: readonly Feature[], modules: readonly string[]): Line | undefined {
  const named = uses.find(({ api = "", at }) => at && modules.includes(at.file) && !BUILT_IN.test(api))?.at;
  const mentions = uses.flatMap(mentionOf);
  if (named || mentions.length === 0) return named;
  const mention = new RegExp(mentions.join("|"));
  for (const file of modules.filter((path) => existsSync(path))) {
    const index = readFileSync(file, "utf8")
      .split("\n")
      .findIndex((text) => mention.test(text));
    if (index >= 0) return { file, line: index + 1 };
  }
  return undefined;
}
