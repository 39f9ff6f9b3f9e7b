/** A page that a person writes may have regions, between two comments, that are filled with generated text. */
import { paragraphs } from "./markdown.ts";
import { matchesOutsideCode } from "./outside-code.ts";
import { PARTS, type Page } from "./pages.ts";

/** A comment on a line of its own. One inside a code block is only an example. */
const MARKER = /^ {0,3}<!-- *(\/?) *terrabun: *(\S+?) *-->[ \t]*$/gm;

export const hasRegions = (text: string): boolean => matchesOutsideCode(text, MARKER).length > 0;

/** `text` with each region brought up to date. All else stays as it is. `path` names the file in errors. */
export function fillRegions(text: string, { parts }: Page, path: string): string {
  const markers = matchesOutsideCode(text, MARKER);
  const pieces: string[] = [];
  let from = 0;
  for (let start = markers.shift(); start; start = markers.shift()) {
    const { 0: comment, 1: closes, 2: name, index } = start;
    const fail = (problem: string): never => {
      throw new Error(`${path}:${text.slice(0, index).split("\n").length}: ${problem} No page was changed.`);
    };
    const part =
      PARTS.find((known) => known === name) ?? fail(`"${name}" is not a part of a page. Use ${PARTS.join(", ")}.`);
    if (closes) fail(`this ends a region that has no start. Put <!-- terrabun:${name} --> before it.`);
    const end = markers.shift();
    pieces.push(`${paragraphs(text.slice(from, index + comment.length), parts[part])}\n\n`);
    from =
      end?.[1] && end[2] === name
        ? end.index
        : fail(`this region has no end. Put <!-- /terrabun:${name} --> after it.`);
  }
  return pieces.join("") + text.slice(from);
}
