import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { codeBlock, paragraphs } from "./markdown.ts";

/** Reads a file that a person saved, with LF line ends. */
export type ReadText = (path: string) => Promise<string>;

/** The names in a folder, in an order that is the same on every system. A missing folder has none. */
export function namesIn(folder: string, kind: "isFile" | "isDirectory"): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const isKind = (name: string): boolean => statSync(join(folder, name), { throwIfNoEntry: false })?.[kind]() ?? false;
  return readdirSync(folder).filter(isKind).sort();
}

/** The author's `examples/` folder. */
export class Examples {
  constructor(
    readonly root: string,
    readonly read: ReadText,
  ) {}

  /** A code block for each file in `folder` whose name matches, the plainest name first. */
  async blocks(folder: string, pattern: RegExp): Promise<string> {
    const stem = (name: string): string => name.replace(/\..*/, "");
    const names = namesIn(join(this.root, folder), "isFile")
      .filter((name) => pattern.test(name))
      .sort((a, b) => Number(stem(a) > stem(b)) - Number(stem(a) < stem(b)));
    const blocks = names.map(async (name) => {
      const code = await this.read(join(this.root, folder, name));
      return code.trim() && codeBlock(name.endsWith(".sh") ? "shell" : "terraform", code);
    });
    return paragraphs(...(await Promise.all(blocks)));
  }
}
