import { readdirSync, statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import manifest from "../../../package.json";
import { sha256 } from "../../../release/checksums.ts";
import { readText } from "../../../release/text.ts";
import { type Address, namespaceProblem } from "../../provider/address.ts";
import { PACKAGE_ROOT, packSelf } from "./vendor.ts";

const TEMPLATE = join(PACKAGE_ROOT, "template");

/** npm leaves a .gitignore out of a package, and a tsconfig.json would cut the template off from this repository's. */
const RENAMED: Readonly<Record<string, string>> = { _gitignore: ".gitignore", "_tsconfig.json": "tsconfig.json" };

/** The template is a working provider under placeholder names. One pass, since a real name may contain one. */
function personalize(text: string, { host, namespace, name }: Address): string {
  const words: Readonly<Record<string, string>> = {
    "registry.terraform.io/your-namespace": `${host}/${namespace}`,
    // In a configuration, a source without a host means the registry of whichever CLI reads it.
    "your-namespace": host === "registry.terraform.io" ? namespace : `${host}/${namespace}`,
    scaffold: name,
    SCAFFOLD: name.toUpperCase().replaceAll("-", "_"),
  };
  return text.replace(/(?:registry\.terraform\.io\/)?your-namespace|scaffold|SCAFFOLD/g, (word) => words[word] ?? word);
}

function packageJson({ name }: Address, tarball: string): string {
  const { bun, "bun-types": bunTypes, typescript } = manifest.devDependencies;
  const content = {
    name: `terraform-provider-${name}`,
    private: true,
    type: "module",
    scripts: {
      test: "bun test --timeout 120000",
      api: "bun test/api.ts",
      typecheck: "tsc",
      build: "terrabun build",
      docs: "terrabun docs",
    },
    terrabun: { libc: "bundled", release: { aot: true } },
    // Only Bun needs its install script. npm reads the first of these, Yarn the second, and pnpm its own file.
    allowScripts: { bun: true, protobufjs: false },
    dependenciesMeta: { bun: { built: true }, protobufjs: { built: false } },
    dependencies: { terrabun: `file:${tarball}` },
    devDependencies: { bun, "bun-types": bunTypes, typescript },
  };
  return `${JSON.stringify(content, null, 2)}\n`;
}

/** A project's files by their paths, with forward slashes. */
export type ProjectFiles = Map<string, string | Uint8Array>;

/**
 * Writes a new provider into `folder`, which may exist only if it is empty or a fresh clone. `adapt` may change the
 * files before any is written.
 */
export async function scaffold(
  address: Address,
  folder: string,
  adapt?: (files: ProjectFiles) => Promise<void>,
): Promise<void> {
  const problem = namespaceProblem(address);
  if (problem) throw new Error(problem);
  const found = statSync(folder, { throwIfNoEntry: false });
  if (found && (!found.isDirectory() || readdirSync(folder).some((name) => name !== ".git"))) {
    throw new Error(`${folder} exists already, and nothing is overwritten. Choose another name, or move it away.`);
  }
  // Everything is gathered first, so that a failure to pack leaves no half of a project.
  const packed = await packSelf();
  // Yarn 1 caches a tarball by its path, and would give this project another's copy.
  const tarball = `vendor/terrabun-${manifest.version}-${sha256(packed).slice(0, 8)}.tgz`;
  const files: ProjectFiles = new Map<string, string | Uint8Array>([
    ["package.json", packageJson(address, tarball)],
    [tarball, packed],
  ]);
  for (const found of new Bun.Glob("**").scanSync({ cwd: TEMPLATE, dot: true })) {
    const path = found.replaceAll(sep, "/");
    files.set(RENAMED[path] ?? personalize(path, address), personalize(await readText(join(TEMPLATE, path)), address));
  }
  await adapt?.(files);
  for (const [path, content] of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content, { flag: "wx" });
  }
}
