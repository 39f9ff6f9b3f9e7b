import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";

/** A folder with a package.json that has a name. */
export interface Package {
  root: string;
  name: string;
  version?: string | undefined;
  license?: string | undefined;
}

/** A path as messages and executables spell it: from the project's folder, with forward slashes. */
export const fromHere = (path: string): string => relative(process.cwd(), path).replaceAll(sep, "/");

export const isDependency = (path: string): boolean => path.split(/[\\/]/).includes("node_modules");

/** Whether `path` is `folder` or lies in it. */
export function isWithin(path: string, folder: string): boolean {
  const rest = relative(folder, path);
  return rest.split(sep)[0] !== ".." && !isAbsolute(rest);
}

const SDK = join(import.meta.dir, "../../src");

export const isOfSdk = (path: string): boolean => isWithin(path, SDK);

function readManifest(root: string): Package | undefined {
  const path = join(root, "package.json");
  if (!existsSync(path)) return undefined;
  try {
    const { name, version, license, licenses } = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
    // Old packages give an object, or a list of them.
    const names = [license ?? licenses ?? []].flat().map((one) => one?.type ?? one);
    return typeof name === "string" ? { root, name, version, license: names.join(" OR ") || undefined } : undefined;
  } catch {
    return undefined;
  }
}

/** The package that a file belongs to. An installed one may have more manifests in its subfolders, which do not count. */
export function packageOf(file: string): Package | undefined {
  const installed = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+(?=[\\/])/.exec(file)?.[0];
  if (installed) return readManifest(installed);
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const found = readManifest(folder);
    if (found) return found;
  }
  return undefined;
}
