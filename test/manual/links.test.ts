import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../types/tsc.ts";
import { PAGES, parsePage, readPage } from "./pages.ts";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf({ prose }) {
  const anchors = new Set();
  for (const [, heading] of prose.matchAll(/^#+ +(.*?) *$/gm)) {
    const text = heading.replace(/\[(.*?)\]\(.*?\)/g, "$1").toLowerCase();
    const slug = text.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function brokenLinks(page) {
  return page.prose.split("\n").flatMap((line, index) => {
    const links = line.replace(/`[^`]*`/g, "").matchAll(/\]\(([^\s)]+)[^)]*\)|^\[[^\]^]+\]: +(\S+)/g);
    return Array.from(links, ([, inline, reference]) => inline ?? reference)
      .filter((link) => !/^[a-z]+:/.test(link) && !resolves(page, link))
      .map((link) => `${page.path}:${index + 1}: ${link}`);
  });
}

function resolves(page, link) {
  const [file, anchor] = link.split("#").map(decodeURIComponent);
  if (file === "") return anchorsOf(page).has(anchor);
  const path = join(dirname(page.path), file);
  if (path.startsWith("..") || !existsSync(join(ROOT, path))) return false;
  return !anchor || !path.endsWith(".md") || anchorsOf(readPage(path)).has(anchor);
}

for (const page of PAGES) test(`the links of ${page.path} resolve`, () => expect(brokenLinks(page)).toEqual([]));

test("a missing file or heading is reported with its page and line", () => {
  const page = parsePage(
    "docs/faulty.md",
    "# The `t.int()` type\n[a](#the-tint-type) [b](../LICENSE) [c](https://example.com) `[d](code)`\n[e](gone.md) [f](#gone)",
  );
  expect(brokenLinks(page)).toEqual(["docs/faulty.md:3: gone.md", "docs/faulty.md:3: #gone"]);
});
