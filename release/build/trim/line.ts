import { fromHere, isDependency, packageOf } from "../packages.ts";

export interface Line {
  /** Absolute. */
  readonly file: string;
  readonly line: number;
}

function placeOf({ file, line }: Line): string {
  const owner = isDependency(file) ? packageOf(file) : undefined;
  return `${owner ? owner.name + file.slice(owner.root.length).replaceAll("\\", "/") : fromHere(file)}:${line}`;
}

/** Lines as messages name them: `src/api.ts:12`, or `zod/core/util.js:229` in a dependency. The author's come first. */
export const placesOf = (lines: readonly Line[]): string[] => [
  ...new Set(lines.toSorted((a, b) => Number(isDependency(a.file)) - Number(isDependency(b.file))).map(placeOf)),
];
