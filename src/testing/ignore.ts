import { type Path, parsePath } from "../values/path.ts";

/** Whether `path` lies under one of `ignored`. Positions may be left out: `disks.serial` covers every disk's. */
export function isIgnored(path: Path, ignored: readonly string[]): boolean {
  const names = path.filter((step) => typeof step === "string");
  return ignored
    .map(parsePath)
    .some((start) => start.length > 0 && [path, names].some((whole) => start.every((step, at) => step === whole[at])));
}
