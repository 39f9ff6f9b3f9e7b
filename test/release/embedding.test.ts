import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { fails, run, succeeds, terrabun } from "./commands.ts";
import { folders } from "./fixtures.ts";
import { canMakeAddons, makeAddon, nativePackage, PROBE_CONFIG, probe, write } from "./project.ts";

const folder = folders(afterAll);

/** Runs the built provider under Terraform, far from its sources. */
async function probed(cwd) {
  const provider = { address: "acme/demo", executable: join(cwd, "dist/terraform-provider-demo") };
  await using terraform = await Workspace.create({ provider, config: PROBE_CONFIG });
  await terraform.apply();
  return JSON.parse((await terraform.state()).get("data.demo_probe.it").json);
}

/** The texts in an executable's Zstandard frames, which is where Bun keeps sources. */
function compressedTexts(executable) {
  const magic = Buffer.from("28b52ffd", "hex");
  const starts = [];
  for (let at = executable.indexOf(magic); at >= 0; at = executable.indexOf(magic, at + 1)) starts.push(at);
  return starts.flatMap((start, index) => {
    try {
      return Bun.zstdDecompressSync(executable.subarray(start, starts[index + 1])).toString();
    } catch {
      return [];
    }
  });
}

describe("files beside the modules", () => {
  const cwd = write(folder(), {
    ".gitignore": "token.txt\n",
    "src/index.ts": probe(
      `import { existsSync, readFileSync, createReadStream } from "node:fs";
      import { join } from "node:path";
      import wasm from "wasm"; import generated from "generated";
      import { trace } from "./trace.ts";
      const page = (name) => readFileSync(join(import.meta.dir, "pages", name), "utf8");
      const named = (name) => readFileSync(join(import.meta.dir, "..", name), "utf8");
      const stream = () => createReadStream(join(import.meta.dir, "a.txt"));`,
      `{
        beside: readFileSync(new URL("./a.txt", import.meta.url), "utf8"),
        page: page("one.md"),
        named: named("data/b.txt"),
        secrets: [existsSync(join(import.meta.dir, "../.env")), existsSync(join(import.meta.dir, "token.txt"))],
        dependency: wasm(),
        generated: generated(),
        trace: trace(),
      }`,
    ),
    "src/trace.ts":
      "// a remark for colleagues\nexport function trace() {\n  const telltale = new Error().stack;\n  return telltale.split('\\n')[1] + telltale.slice(0, 0);\n}\n",
    "src/a.txt": "beside",
    "src/pages/one.md": "page",
    "src/token.txt": "secret",
    ".env": "SECRET=1",
    "data/b.txt": "named",
    "node_modules/generated/package.json": '{ "name": "generated" }',
    "node_modules/generated/core.wasm": "core",
    "node_modules/generated/index.js": `var folder = ""; folder = __dirname + "/";
      const locate = (name) => folder + name;
      module.exports = () => require("fs").readFileSync(locate("core.wasm"), "utf8");`,
    "node_modules/wasm/package.json": '{ "name": "wasm" }',
    "node_modules/wasm/main.wasm": "bytes",
    "node_modules/wasm/index.js": `globalThis.performance ??= require("performance");
      module.exports = () => {
        const bytes = require("fs").readFileSync(require("path").join(__dirname, "main.wasm"), "utf8");
        try { (() => require("./absent.node"))(); } catch (error) { return [bytes, error.code]; }
      };`,
  });
  const executable = () => readFileSync(join(cwd, "dist/terraform-provider-demo"));
  const expected = {
    beside: "beside",
    page: "page",
    named: "named",
    secrets: [false, false],
    dependency: ["bytes", "MODULE_NOT_FOUND"],
    generated: "core",
    trace: expect.stringMatching(/at trace \(src\/trace\.ts:3:\d+\)/),
  };
  beforeAll(() => succeeds(run(["git", "init"], { cwd })));

  test("build lists what it embeds, and says what to write where it cannot", async () => {
    const { stderr } = await succeeds(terrabun(["build"], { cwd }));
    expect(stderr).toStartWith("Embedded files of generated, files of wasm, src/a.txt, src/pages/one.md\n");
    expect(stderr).toMatch(/src\/index\.ts:6: the build cannot tell which file is meant.*--asset/);
    expect(stderr).toMatch(/src\/index\.ts:7: createReadStream\(\) needs a file on disk/);
    expect(stderr).toMatch(/: \.env: hidden or ignored by git/);
    expect(stderr).toMatch(/: src\/token\.txt: hidden or ignored by git/);
    expect(compressedTexts(executable()).join()).toContain("a remark for colleagues");
  });

  test("are read in a handler, and --no-source leaves the sources out but not their lines", async () => {
    const { stderr } = await succeeds(terrabun(["build", "--asset", "data", "--no-source"], { cwd }));
    expect(stderr).not.toContain("cannot tell");
    expect(await probed(cwd)).toEqual(expected);
    expect(compressedTexts(executable()).join()).not.toContain("a remark for colleagues");
    expect(["a remark for colleagues", "telltale"].filter((text) => executable().includes(text))).toEqual([]);
  });

  test("an --asset that is not there is refused", async () => {
    expect(await fails(terrabun(["build", "--asset", "dta"], { cwd }))).toContain(
      "--asset names dta, where there is no file",
    );
  });
});

describe.skipIf(!canMakeAddons)("native addons [needs Linux and cc]", () => {
  const other = process.arch === "arm64" ? "linux_amd64" : "linux_arm64";
  let cwd: string;
  beforeAll(async () => {
    const addon = await makeAddon(folder());
    const finder = (name, load) => ({
      [`node_modules/${name}/index.js`]: `module.exports = ${load};`,
      [`node_modules/${name}/package.json`]: JSON.stringify({ name }),
    });
    const root = 'require("path").join(__dirname, "..")';
    cwd = write(folder(), {
      "src/index.ts": probe('import a from "native"; import b from "prebuilt"; import c from "compiled";', "[a, b, c]"),
      ...nativePackage(addon),
      ...finder("prebuilt", 'require("node-gyp-build")(__dirname)'),
      ...finder("node-gyp-build", `(dir) => require(dir + "/prebuilds/linux-${process.arch}/a.glibc.node")`),
      [`node_modules/prebuilt/prebuilds/linux-${process.arch}/a.glibc.node`]: addon,
      ...finder("compiled", 'require("bindings")("b")'),
      ...finder("bindings", `(name) => require(${root} + "/compiled/build/Release/" + name + ".node")`),
      "node_modules/compiled/build/Release/b.node": addon,
    });
  });

  test("load in the executable, however their packages find them", async () => {
    await succeeds(terrabun(["build"], { cwd }));
    expect(await probed(cwd)).toEqual([42, 42, 42]);
  });

  test("refuse a platform that has none, and name the ways out", async () => {
    const build = ["build", "--target", other, "--outdir", "other", "--optional-addon", "prebuilt", "compiled"];
    const message = await fails(terrabun(build, { cwd }));
    expect(message).toMatch(
      new RegExp(
        `^terrabun: native: a native addon is needed, and none for ${other}.*--split.*--optional-addon native`,
      ),
    );
    expect(readdirSync(join(cwd, "other"))).toEqual([]);
    await succeeds(terrabun([...build, "native"], { cwd }));
  });
});
