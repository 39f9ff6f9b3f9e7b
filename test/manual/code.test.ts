import { beforeAll, expect, test } from "bun:test";
import { FROM_SOURCE, Project } from "../types/tsc.ts";
import { PAGES, parsePage } from "./pages.ts";

const fence = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;

const FAULTY = parsePage(
  "faulty.md",
  fence("// src/port.ts\nexport const port = 80;") +
    fence('import { port } from "./src/port.ts";\nport.toFixed();') +
    fence('// src/port.ts\nexport const port = "http";') +
    fence('import { port } from "./src/port.ts";\nport.toFixed();'),
);

/** Each block is a module. A page that shows a named file again goes on in a new directory, with the new version. */
function filesOf(page) {
  const files = new Map();
  const named = new Map();
  let edition = 0;
  const save = (name, block) => files.set(`pages/${page.path}/${edition}/${name}`, { ...block, page: page.path });
  for (const block of page.blocks.filter(({ language }) => language === "ts" || language === "typescript")) {
    // What stands on generated code is compiled with that, in test/openapi.
    if (block.code.includes('from "./generated/')) continue;
    const name = /^ *\/\/ (\w[\w./-]*\.ts)\b/.exec(block.code)?.[1];
    if (named.has(name)) {
      edition++;
      for (const [earlier, its] of named) save(earlier, its);
    }
    if (name) named.set(name, block);
    save(name ?? `line-${block.line}.ts`, block);
  }
  return files;
}

let found = [];

beforeAll(async () => {
  using project = new Project();
  const files = new Map([...PAGES, FAULTY].flatMap((page) => [...filesOf(page)]));
  for (const [name, { code }] of files) project.write(name, code);
  const { problems } = await project.check(["pages"], { ...FROM_SOURCE, noUncheckedIndexedAccess: true });
  const placed = problems.map(({ file, line, message }) => {
    const block = files.get(file);
    return block ? `${block.page}:${block.line + line - 1}: ${message}` : `${file}:${line}: ${message}`;
  });
  found = [...new Set(placed)];
});

const problemsOf = ({ path }) => found.filter((problem) => problem.startsWith(`${path}:`));

for (const page of PAGES) test(`the code of ${page.path} compiles`, () => expect(problemsOf(page)).toEqual([]));

// A syntax error on any page stops the compiler before it checks types, and then this fails too.
test("a mistake is reported with its page and line", () => {
  expect(problemsOf(FAULTY)).toEqual([expect.stringMatching(/^faulty\.md:15: .*'toFixed' does not exist/)]);
});
