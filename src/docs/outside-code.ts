/** Which parts of some Markdown are code. Only a parser can tell, so it is given the text with numbered marks in it. */

/** Characters of private use, around a number. */
const mark = (number: number): string => `\ue000${number}\ue001`;

/** The matches of a global `pattern` that end outside code, when nothing is taken for HTML. */
export function matchesOutsideCode(markdown: string, pattern: RegExp): RegExpExecArray[] {
  const matches = [...markdown.matchAll(pattern)];
  if (matches.length === 0) return [];
  let count = 0;
  const marked = markdown
    .replace(/[\ue000\ue001]/g, "x")
    .replace(pattern, (found) => found + mark(count++))
    .replaceAll("<", "x");
  const code = Bun.markdown.html(marked).match(/<code\b.*?<\/code>/gs) ?? [];
  const inCode = new Set(code.join().match(/\ue000\d+\ue001/g));
  return matches.filter((_, index) => !inCode.has(mark(index)));
}

export function replaceOutsideCode(markdown: string, pattern: RegExp, replace: (found: string) => string): string {
  const places = new Set(matchesOutsideCode(markdown, pattern).map(({ index }) => index));
  return markdown.replace(pattern, (found, index) => (places.has(index) ? replace(found) : found));
}
