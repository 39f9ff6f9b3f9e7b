/** Descriptions as Markdown that loses no text and stays in its place. They may be a third party's, from an API's document. */
import { codeSpan } from "../schema/validate/rules.ts";
import { codeBlock } from "./markdown.ts";
import { matchesOutsideCode, replaceOutsideCode } from "./outside-code.ts";

const LIST_OR_FENCE = /^(?:[-*+] |\d+[.)] |```|~~~)/;

/** Takes away the indentation of the source code around a template literal, whose first line has none. */
export function dedent(text: string): string {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line) => line.replace(/^[ \t]+/, (start) => start.replaceAll("\t", "    ")));
  const [first = "", ...rest] = lines;
  const indentOf = (line: string): number => line.search(/[^ ]/);
  // Below a list item or a fence, indentation has a meaning. Only a last, blank line then shows the source's.
  const isOwn = LIST_OR_FENCE.test(first) && !/^ +$/.test(rest.at(-1) ?? "");
  const indent = rest.map(indentOf).reduce((least, found) => (found < 0 ? least : Math.min(least, found)), Infinity);
  return [first, ...rest.map((line) => (isOwn ? line : line.slice(indent)))].join("\n").trim();
}

/** A code block that is left open would take in the rest of the page. */
function withFenceClosed(markdown: string): string {
  const isOpen = (text: string): boolean => matchesOutsideCode(`${text}\n\nx`, /$/g).length === 0;
  const fences = new Set(markdown.match(/`{3,}|~{3,}/g));
  if (fences.size === 0 || !isOpen(markdown)) return markdown;
  return Array.from(fences, (fence) => `${markdown}\n${fence}`).find((text) => !isOpen(text)) ?? markdown;
}

/** A URL with a placeholder in it, which a renderer would cut in two. */
const URL_PATTERN = /(?<=^|\s)https?:\/\/[^\s<`\\|]*<[\w -]+>(?:[^\s`\\|]*[^\s`\\|.,;:)])?(?=[.,;:)]*(?:\s|$))/g;

/** What could start HTML, or a link to anything but the web. A backslash before it is taken along. */
const ANGLE = /\\\\|\\?<(?!https?:\/\/[^\s<>`\\]*>)(?=[\w/!?])/g;

const OTHER_SCHEME = /\](?=[(:]\s*(?!https?:|mailto:)[^\s()/#?]*[:&\\])/gi;

/** `[note]: text` defines a link, and is shown nowhere. */
const DEFINITION = /\[[^[\]`]+\](?=:)/g;

const holdsHtml = (text: string): boolean =>
  text.includes("<") && Bun.markdown.html(text) !== Bun.markdown.html(text, { noHtmlBlocks: true, noHtmlSpans: true });

/** An author's Markdown, in which HTML is text. */
export function prose(markdown = ""): string {
  let text = dedent(markdown);
  text = replaceOutsideCode(text, URL_PATTERN, codeSpan);
  text = replaceOutsideCode(text, ANGLE, (found) => (found === "\\\\" ? found : "&lt;"));
  text = replaceOutsideCode(text, OTHER_SCHEME, () => "&#93;");
  const lowered = text.toLowerCase();
  const isUsed = (label: string): boolean =>
    lowered.replaceAll(`${label.toLowerCase()}:`, "").includes(label.toLowerCase());
  text = replaceOutsideCode(text, DEFINITION, (label) => (isUsed(label) ? label : `${label.slice(0, -1)}&#93;`));
  // HTML at the start of a line can still cut a code span in two.
  return holdsHtml(text) ? codeBlock("text", dedent(markdown)) : withFenceClosed(text);
}

/** Whether other text may share a paragraph with this `prose`: a lone backtick would pair with one of theirs. */
export function isInline(markdown: string): boolean {
  if (markdown.includes("\n") || !startsWithParagraph(markdown)) return false;
  return (
    !markdown.includes("`") ||
    !Bun.markdown
      .html(markdown)
      .replace(/<code>.*?<\/code>/g, "")
      .includes("`")
  );
}

/** A heading, list, table or code block can only start a line. */
export const startsWithParagraph = (markdown: string): boolean =>
  markdown === "" || Bun.markdown.html(markdown).startsWith("<p>");
