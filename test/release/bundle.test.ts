/** A provider holds only the parts of `terrabun/rest` that it uses. */
import { afterAll, expect, test } from "bun:test";
import { join, relative } from "node:path";
import { compile } from "../../release/build/compile.ts";
import { isWithin } from "../../release/build/packages.ts";
import { loadProject } from "../../src/cli/project.ts";
import { root } from "./commands.ts";
import { folders } from "./fixtures.ts";

const folder = folders(afterAll);

/** The files under `part` of which any code is left in the executable of one of the benchmark's providers. */
async function bundledOf(part: string, provider: string): Promise<string[]> {
  const program = await loadProject({ entry: [join(root, "scripts/bench", provider)] });
  const { modules } = await compile(program, { outfile: join(folder(), "provider"), version: "1.0.0", mode: "stable" });
  return modules.filter((path) => isWithin(path, join(root, part))).map((path) => relative(join(root, part), path));
}

test("a provider that does not import terrabun/rest holds nothing of it", async () => {
  expect(await bundledOf("src/rest", "provider.ts")).toEqual([]);
});

// The bundler keeps a call or a spread at a module's top level, unless it is marked as pure.
test("a provider that uses only restClient holds nothing of restResource", async () => {
  expect(await bundledOf("src/rest/resource", "rest/naive-provider.ts")).toEqual([]);
});

test("a provider that uses restResource is seen to hold it", async () => {
  expect(await bundledOf("src/rest/resource", "rest/routes-provider.ts")).toContain("define.ts");
});
