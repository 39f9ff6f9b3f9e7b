/** Reads the JUnit report that `bun test` writes. */

export interface Result {
  /** From the repository's root. */
  readonly file: string;
  /** With the names of its `describe` blocks before it. */
  readonly name: string;
  readonly outcome: "passed" | "failed" | "skipped" | "todo";
}

/** The arguments that make `bun test` write a report that `readReport` can read. */
export const reportTo = (path: string): string[] => [
  "--reporter=junit",
  "--reporter-junit-suites=flat",
  `--reporter-outfile=${path}`,
];

const elementsIn = ({ children }: Bun.XML.Node): Bun.XML.Node[] =>
  children.filter((child) => typeof child === "object" && "name" in child);

function outcomeOf(testcase: Bun.XML.Node): Result["outcome"] {
  const notes = elementsIn(testcase);
  if (notes.some(({ name }) => name === "failure" || name === "error")) return "failed";
  const skip = notes.find(({ name }) => name === "skipped");
  if (!skip) return "passed";
  return skip.attributes.message === "TODO" ? "todo" : "skipped";
}

function resultsIn(element: Bun.XML.Node): Result[] {
  if (element.name !== "testcase") return elementsIn(element).flatMap(resultsIn);
  const { file = "", name = "" } = element.attributes;
  return [{ file, name, outcome: outcomeOf(element) }];
}

export const readReport = (xml: string): Result[] => resultsIn(Bun.XML.parse(xml, { compact: false }));
