import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../types/tsc.ts";

/** Each name that a file exports, with the comment on its declaration, wherever that is. */
function exportsOf(file) {
  const source = readFileSync(file, "utf8");
  const comments = new Map();
  const declarations =
    /(?:\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\n)?^export (?:async |abstract )?(?:function\*?|const|class|interface|type) (\w+)/gm;
  // Of overloads, the first has the comment.
  for (const [, comment = "", name] of source.matchAll(declarations)) comments.set(name, comments.get(name) || comment);
  for (const [, names, from] of source.matchAll(/^export (?:type )?(?:\*|\{([^}]*)\}) from "(.*)"/gm)) {
    const theirs = exportsOf(join(dirname(file), from));
    for (const item of names?.match(/\w[\w ]*/g) ?? theirs.keys()) {
      const [name, alias = name] = item
        .trim()
        .replace(/^type /, "")
        .split(" as ");
      comments.set(alias, theirs.get(name) ?? "");
    }
  }
  return comments;
}

test.each(["src/index.ts", "src/rest/index.ts", "src/testing/index.ts"])(
  "each name of %s has TSDoc with an example",
  async (entry) => {
    const comments = exportsOf(join(ROOT, entry));
    expect([...comments.keys()]).toEqual(expect.arrayContaining(Object.keys(await import(join(ROOT, entry)))));
    const bare = [...comments].filter(([, comment]) => !/\w[\s\S]*@example[\s*]+[^\s*]/.test(comment));
    expect(bare.map(([name]) => name)).toEqual([]);
  },
);
