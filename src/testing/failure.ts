export const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** A heading with what belongs under it. */
export const section = (heading: string, body: string): string => `${heading}\n\n${indent(body.trimEnd())}`;

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

const framesOf = (error: unknown): string[] =>
  String(error instanceof Error ? error.stack : "")
    .split("\n")
    .filter(
      (line) => /^\s+at /.test(line) && !line.includes(import.meta.dir) && !/\((native|unknown|node:)/.test(line),
    );

/** An error whose stack is the test's own part of those of `origins`. They are no `cause`: they may quote secrets. */
export function failure(message: string, ...origins: unknown[]): Error {
  const error = new Error(message);
  error.stack = [`Error: ${message}`, ...new Set(origins.flatMap(framesOf))].join("\n");
  return error;
}
