/** Compares newly generated files with a project's, by their bytes and by what users would see. */
import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { readText } from "../../../release/text.ts";
import { type Comparison, compareDescriptions, type Description, describeProvider } from "../../diff/index.ts";
import { GENERATED, REPORT } from "../../openapi/generate.ts";
import { indexFile, providerFile } from "../../openapi/project/starter.ts";
import { HEADER } from "../../openapi/write/code.ts";
import { withStaged } from "./staging.ts";

type Files = ReadonlyMap<string, string>;

/** What an earlier run wrote. Any other file in the folder is the author's, and stays. */
export async function generatedBefore(wanted: Files): Promise<Files> {
  const files = new Map<string, string>();
  for (const found of existsSync(GENERATED) ? new Bun.Glob("**").scanSync(GENERATED) : []) {
    const path = found.replaceAll(sep, "/");
    const text = await readText(join(GENERATED, path)).catch(() => "");
    if (text.startsWith(HEADER) || path === REPORT) files.set(path, text);
    else if (wanted.has(path) && text !== "") {
      throw new Error(
        `${GENERATED}/${path} does not start as a generated file does, so it may hold your own work. Move it out of that folder.`,
      );
    }
  }
  return files;
}

export function outdated(before: Files, after: Files): { path: string; state: "missing" | "outdated" | "obsolete" }[] {
  const paths = [...new Set([...before.keys(), ...after.keys()])].filter(
    (path) => before.get(path) !== after.get(path),
  );
  return paths
    .sort()
    .map((path) => ({ path, state: !before.has(path) ? "missing" : after.has(path) ? "outdated" : "obsolete" }));
}

/** Without the author's files, which may no longer compile, and which are the same on both sides. */
function describe(name: string, files: Files): Promise<Description> {
  const project = [
    ["src/provider.ts", providerFile(`example/${name}`)],
    ["src/index.ts", indexFile()],
    ...Array.from(files, ([path, text]) => [`${GENERATED}/${path}`, text] as const),
  ] as const;
  return withStaged(project, describeProvider);
}

/** `undefined` if what was there before cannot be loaded. That the new files can is checked in any case. */
export async function changesForUsers(name: string, before: Files, after: Files): Promise<Comparison | undefined> {
  const next = await describe(name, after);
  const previous = await describe(name, before).catch(() => undefined);
  return previous && compareDescriptions(previous, next);
}
