/** Fails if a folder imports from one that it must not depend on. */
import { readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

/** What ships in a provider's executable. Each may import only those before it. */
const RUNTIME = ["log", "values", "schema", "provider", "lifecycle", "mux", "protocol", "host"];

/** The author's tools. Each may import the runtime and the tools before it. */
const TOOLS = ["testing", "docs", "release", "cli"];

const ORDER = [...RUNTIME, "index.ts", ...TOOLS];

const layerOf = (file: string): string => file.replace(/^src\//, "").split("/")[0] ?? "";

/** Says what is wrong with `file` importing `specifier`, if anything. Paths are relative to the repository. */
export function violation(file: string, specifier: string): string | undefined {
  const target = specifier.startsWith(".") ? join(dirname(file), specifier).replaceAll(sep, "/") : undefined;
  if (file.startsWith("examples/")) {
    return target && !target.startsWith("examples/") ? "examples use the public API only" : undefined;
  }
  if (!target || target === "package.json") return undefined;
  const [from, to] = [layerOf(file), layerOf(target)];
  return ORDER.slice(0, ORDER.indexOf(from) + 1).includes(to) ? undefined : `${from} must not import from ${to}`;
}

if (import.meta.main) {
  const root = join(import.meta.dir, "..");
  for (const path of new Bun.Glob("{src,release,examples}/**/*.ts").scanSync({ cwd: root, absolute: true })) {
    const file = relative(root, path).replaceAll(sep, "/");
    if (file.includes("node_modules/") || (file.endsWith(".test.ts") && !file.startsWith("examples/"))) continue;
    // Bun's import scanner drops type-only imports, which bind the layers too.
    const imports = readFileSync(path, "utf8").matchAll(/(?:^(?:import|export|\})[^"\n]*|\bimport\()"([^"\n]+)"[;)]/gm);
    for (const [, specifier = ""] of imports) {
      const problem = violation(file, specifier);
      if (!problem) continue;
      console.error(`${file} imports ${specifier}: ${problem}.`);
      process.exitCode = 1;
    }
  }
}
