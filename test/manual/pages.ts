import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../types/tsc.ts";

export interface CodeBlock {
  readonly language: string;
  /** The page's line on which the code starts. */
  readonly line: number;
  readonly code: string;
}

export interface Page {
  readonly path: string;
  readonly blocks: CodeBlock[];
  /** The page with its code blocks blanked, so that lines keep their numbers. */
  readonly prose: string;
}

export function parsePage(path: string, markdown: string): Page {
  const blocks: CodeBlock[] = [];
  const fenced = /^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2`* *$/gm;
  const prose = markdown.replace(fenced, (whole, _indent, _fence, language, code, offset) => {
    blocks.push({ language, code, line: markdown.slice(0, offset).split("\n").length + 1 });
    return whole.replace(/.+/g, "");
  });
  return { path, blocks, prose };
}

export const readPage = (path: string): Page => parsePage(path, readFileSync(join(ROOT, path), "utf8"));

export const PAGES: Page[] = ["README.md", ...new Bun.Glob("docs/**/*.md").scanSync(ROOT)]
  .filter((path) => existsSync(join(ROOT, path)))
  .sort()
  .map(readPage);
