import { readdir } from "node:fs/promises";
import { isVersion, parseVersion } from "./version.ts";

/** One release among the files of a folder. */
export interface ReleaseLocation {
  dir: string;
  name: string;
  version: string;
}

/** Finds the release in `dir` by its SHA256SUMS. `version` chooses if there are several. */
export async function findRelease(dir: string, version?: string): Promise<ReleaseLocation> {
  const files = await readdir(dir).catch((cause: NodeJS.ErrnoException) => {
    throw new Error(`Cannot list ${dir} (${cause.code}). Name the folder that terrabun release wrote.`, { cause });
  });
  const all = files.sort().flatMap((file) => {
    const [, name, found] = /^terraform-provider-([^_]+)_(.+)_SHA256SUMS$/.exec(file) ?? [];
    return name && found ? [{ dir, name, version: found }] : [];
  });
  if (all.length === 0) {
    throw new Error(`${dir} has no terraform-provider-NAME_VERSION_SHA256SUMS. Run terrabun release first.`);
  }
  const [release, ...others] = version === undefined ? all : all.filter((one) => one.version === parseVersion(version));
  if (!release || others.length > 0) {
    const held = all.map((one) => `${one.name} ${one.version}`).join(", ");
    throw new Error(`${dir} holds ${held}. Choose one with --version, and keep each provider in its own folder.`);
  }
  if (!/^[a-z0-9]+(-[a-z0-9]+)*$/.test(release.name) || !isVersion(release.version)) {
    throw new Error(
      `The files in ${dir} are named for "${release.name}" at "${release.version}". Registries need a lower-case name, and a version like 1.2.3 without a "v".`,
    );
  }
  return release;
}
