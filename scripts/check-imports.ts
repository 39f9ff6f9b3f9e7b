/** Fails if a folder imports from one that it must not depend on, if files import each other, or if a folder is crowded. */
import { readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

/** Each floor may import only from those before it. Up to `index.ts`, they ship in a provider's executable. */
const FLOORS = [
  "log",
  "values",
  "schema/define",
  "schema/convert",
  "schema/compare",
  "schema/validate",
  "http",
  "provider",
  "rest",
  "lifecycle/call",
  "lifecycle/result",
  "lifecycle/plan",
  "lifecycle/operations",
  "mux",
  "protocol",
  "diff/describe",
  "host",
  "index.ts",
  "client",
  "docs",
  "diff",
  "release",
  "testing",
  "openapi",
  "cli",
];

/** `terrabun/testing` must load without the tools that build and document. */
const FORBIDDEN: Record<string, readonly string[]> = { testing: ["docs", "release"] };

/** Only a provider that imports it pays for it. */
const OPTIONAL = "rest";

const MAX_FILES = 20;

function floorOf(file: string): string {
  const path = file.replace(/^src\//, "");
  return FLOORS.find((floor) => path === floor || path.startsWith(`${floor}/`)) ?? dirname(path);
}

const targetOf = (file: string, specifier: string): string | undefined =>
  specifier.startsWith(".") ? join(dirname(file), specifier).replaceAll(sep, "/") : undefined;

/** Says what is wrong with `file` importing `specifier`, if anything. Paths are relative to the repository. */
export function violation(file: string, specifier: string): string | undefined {
  const target = targetOf(file, specifier);
  if (file.startsWith("examples/")) {
    return target && !target.startsWith("examples/") ? "examples use the public API only" : undefined;
  }
  if (!target || target === "package.json") return undefined;
  const [from, to] = [floorOf(file), floorOf(target)];
  const allowed =
    FLOORS.slice(0, FLOORS.indexOf(from) + 1).includes(to) &&
    !FORBIDDEN[from]?.includes(to) &&
    (to !== OPTIONAL || from === OPTIONAL);
  return allowed ? undefined : `${from} must not import from ${to}`;
}

/** Files that import each other in a ring, the first again at the end. */
export function cycleIn(imports: ReadonlyMap<string, readonly string[]>): string[] | undefined {
  const cleared = new Set<string>();
  const search = (files: Iterable<string>, trail: readonly string[]): string[] | undefined => {
    for (const file of files) {
      if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
      const cycle = cleared.has(file) ? undefined : search(imports.get(file) ?? [], [...trail, file]);
      if (cycle) return cycle;
      cleared.add(file);
    }
    return undefined;
  };
  return search(imports.keys(), []);
}

function* problems(root: string): Generator<string> {
  const files = Array.from(new Bun.Glob("{src,release,examples}/**/*.ts").scanSync({ cwd: root, absolute: true }))
    .map((path) => relative(root, path).replaceAll(sep, "/"))
    .filter((file) => !file.includes("node_modules/"));
  const imports = new Map<string, string[]>();
  for (const file of files.filter((one) => !one.endsWith(".test.ts") || one.startsWith("examples/"))) {
    // Bun's import scanner drops type-only imports, which bind the floors too.
    const text = readFileSync(join(root, file), "utf8");
    const found = text.matchAll(/(?:^(?:import|export|\})[^"\n]*|\bimport\()"([^"\n]+)"[;)]/gm);
    const specifiers = Array.from(found, ([, specifier = ""]) => specifier);
    for (const specifier of specifiers) {
      const problem = violation(file, specifier);
      if (problem) yield `${file} imports ${specifier}: ${problem}.`;
    }
    imports.set(
      file,
      specifiers.flatMap((specifier) => targetOf(file, specifier) ?? []),
    );
  }
  const cycle = cycleIn(imports);
  if (cycle) yield `These import each other: ${cycle.join(" → ")}.`;
  for (const [folder, { length }] of Map.groupBy(files, dirname)) {
    if (length > MAX_FILES) yield `${folder} has ${length} files. Split it by job, into at most ${MAX_FILES} each.`;
  }
}

if (import.meta.main) {
  for (const problem of problems(join(import.meta.dir, ".."))) {
    console.error(problem);
    process.exitCode = 1;
  }
}
