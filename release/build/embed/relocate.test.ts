import { expect, test } from "bun:test";
import { resolve } from "node:path";
import { fromHere } from "../packages.ts";
import { relocate } from "./relocate.ts";

const platform = { target: "linux_amd64", libc: "glibc" };
const IMPORTS = `import path, { dirname, join, resolve as absolute } from "node:path"; import * as url from "url";\n`;

/** What the relocated module passes to `use`, in an executable whose root is /root, and the paths that were seen. */
function run(code) {
  const { text, uses } = relocate(resolve("app/src/main.ts"), IMPORTS + code, platform);
  const body = new Bun.Transpiler({ loader: "ts" })
    .transformSync(text.slice(IMPORTS.length))
    .replace("= import.meta;", "= {};");
  const path = require("node:path");
  const scope = { path, ...path, absolute: path.resolve, url: require("node:url"), require, name: "x" };
  const values = [];
  const all = {
    ...scope,
    Bun: { main: "/root/main", pathToFileURL: Bun.pathToFileURL, fileURLToPath: Bun.fileURLToPath },
    use: (one) => values.push(one),
  };
  new Function(...Object.keys(all), body)(...Object.values(all));
  const seen = uses.filter((one) => !one.isInert).map((one) => fromHere(one.path) + (one.isPartial ? "/*" : ""));
  return { values, seen, text };
}

test.each([
  'use(new URL("./a b.txt", import.meta.url).pathname.replace("%20", " "))',
  'use(url.fileURLToPath(new URL("a%20b.txt", import.meta.url)))',
  'use(Bun.fileURLToPath(new URL("a b.txt", import.meta.url).href))',
  'use(join(import.meta.dir, "a b.txt"))',
  'use(path.resolve(import.meta.dirname!, "..", "src/a b.txt"))',
  "use(`${__dirname}/../src/./a b.txt`)",
  'use(dirname(__filename) + "/a " + "b.txt")',
  'const __dirname = dirname(url.fileURLToPath(import.meta.url)); const file = "a b.txt"; use(absolute(__dirname, file))',
  'const here = import.meta.dir; use(join(here, "a b.txt"))',
  'const { dir: here } = import.meta; use(join(here, "a b.txt"))',
  'const __importStar = (m) => m, path_1 = __importStar(require("path")); use((0, path_1.join)(__dirname, "a b.txt"))',
])("%s names the embedded file", (code) => {
  const { values, seen } = run(code);
  expect({ values, seen }).toEqual({ values: ["/root/files/app/src/a b.txt"], seen: ["app/src/a b.txt"] });
});

test.each([
  ['use(join(__dirname, "pages", name))', "app/src/pages/*", "/root/files/app/src/pages/x"],
  ["use(`${import.meta.dir}/pages/p-${name}`)", "app/src/pages/*", "/root/files/app/src/pages/p-x"],
  ["use(new URL(`../pages/${name}`, import.meta.url).href)", "app/pages/*", "file:///root/files/app/pages/x"],
  [
    'const at = new URL("pages/", import.meta.url); use(new URL(name, at).href)',
    "app/src/pages/*",
    "file:///root/files/app/src/pages/x",
  ],
  ["use(join(__dirname, name))", "app/src/*", "/root/files/app/src/x"],
  ['use(join(__dirname, "../../../out.txt"))', "../out.txt", "/root/files/_parent/out.txt"],
])("%s is followed as far as it is known", (code, seen, value) => {
  expect(run(code)).toMatchObject({ values: [value], seen: [seen] });
});

test("text, comments, keys and other functions of the same name stay as they are", () => {
  const { values, seen } = run(`// __dirname
    use("__dirname import.meta.url"); use({ __dirname: 1 }.__dirname); use({ __filename });
    use([__dirname, "a"].join("|")); use(new URL("https://example.com/a", import.meta.url).href)`);
  const [folder, file] = ["/root/files/app/src", "/root/files/app/src/main.ts"];
  expect(values).toEqual([
    "__dirname import.meta.url",
    1,
    { __filename: file },
    `${folder}|a`,
    "https://example.com/a",
  ]);
  expect(seen).not.toContain("app/src/a");
});

test("a variable that may change is not taken for its first value", () => {
  const { values, seen } = run('let file = "a.txt"; file = "b.txt"; use(join(__dirname, file))');
  expect({ values, seen }).toEqual({ values: ["/root/files/app/src/b.txt"], seen: ["app/src/*"] });
});

test("lines keep their numbers, and one without a semicolon still ends", () => {
  const code = 'use(1)\njoin(\n  __dirname,\n  "a"\n).length\nuse(2)';
  const { values, text } = run(code);
  expect(values).toEqual([1, 2]);
  expect(text.split("\n").indexOf("use(2)")).toBe(6);
});
