/** Generates the wire code from `proto/`. With `--check`, fails if the committed code is stale. */
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const root = join(import.meta.dir, "..");
const committed = join(root, "src/protocol/generated");

const options = [
  "outputServices=generic-definitions",
  "outputJsonMethods=false",
  "outputPartialMethods=false",
  "exportCommonSymbols=false",
  "enumsAsLiterals=true",
  "unrecognizedEnum=false",
  "useMapType=true",
  "useOptionals=messages",
  "importSuffix=.ts",
  "annotateFilesWithVersion=false",
];

function generate(out: string): void {
  const tool = (name: string): string => join(root, "node_modules/.bin", name);
  const template = { version: "v2", plugins: [{ local: tool("protoc-gen-ts_proto"), out, opt: options }] };
  const run = Bun.spawnSync([tool("buf"), "generate", "proto", "--template", JSON.stringify(template)], { cwd: root });
  if (!run.success) throw new Error(`buf failed:\n${run.stderr}`);
}

function contents(dir: string): Map<string, string> {
  const names = existsSync(dir) ? [...new Bun.Glob("**/*").scanSync(dir)] : [];
  return new Map(names.map((name) => [name, readFileSync(join(dir, name), "utf8")]));
}

const fresh = mkdtempSync(join(tmpdir(), "terrabun-generate-"));
try {
  generate(fresh);
  if (!process.argv.includes("--check")) {
    rmSync(committed, { recursive: true, force: true });
    cpSync(fresh, committed, { recursive: true });
  } else if (!Bun.deepEquals(contents(fresh), contents(committed))) {
    console.error("src/protocol/generated does not match proto/. Run `npm run generate` and commit the result.");
    process.exitCode = 1;
  }
} finally {
  rmSync(fresh, { recursive: true });
}
