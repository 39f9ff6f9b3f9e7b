const longestRun = (text: string): number => Math.max(0, ...Array.from(text.matchAll(/`+/g), ([run]) => run.length));

const oneLine = (text: string): string => text.trim().replace(/\s+/g, " ");

/** Plain text as one line of Markdown. Only `code spans`, which people write in any message, keep their meaning. */
export const plain = (text: string): string =>
  oneLine(text).replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)|[\\`*_[\]<>&~|$]/g, (found, ticks) =>
    // A bare URL would take a backslash for a part of itself, and leave the `<` to start HTML.
    ticks ? found : found === "<" ? "&lt;" : `\\${found}`,
  );

/** A code block, whatever backticks the code holds. */
export function codeBlock(language: string, code: string): string {
  const fence = "`".repeat(Math.max(3, longestRun(code) + 1));
  return `${fence}${language}\n${code.replace(/^\s*\n/, "").trimEnd()}\n${fence}`;
}

/** The parts that have anything in them, with blank lines between. */
export const paragraphs = (...parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

/** A heading with its content, or nothing if there is no content. */
export function section(heading: string, ...parts: readonly (string | false | undefined)[]): string {
  const content = paragraphs(...parts);
  return content && paragraphs(heading, content);
}

/** A list item. Indentation keeps every further line, even of a code block left open, inside it. */
export const item = (markdown: string): string => `- ${markdown.replace(/\n(?=.)/g, "\n  ")}`;

/** One line of text as a YAML scalar. JSON leaves some characters raw that YAML forbids or takes for line ends. */
export const yamlText = (text: string): string =>
  JSON.stringify(oneLine(text)).replace(
    /[\u007f-\u009f\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
