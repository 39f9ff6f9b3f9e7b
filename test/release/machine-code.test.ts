import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { assetNames } from "../../release/assets.ts";
import { compile } from "../../release/build/compile.ts";
import { CAN_TRIM } from "../../release/build/trim/available.ts";
import { HOST_FEATURES } from "../../release/build/trim/costs.ts";
import type { Trimming } from "../../release/build/trim/trimming.ts";
import { hostTarget } from "../../release/targets.ts";
import { loadProject } from "../../src/cli/project.ts";
import { background } from "../debug/support.ts";
import { fails, root, succeeds, terrabun } from "./commands.ts";
import { folders } from "./fixtures.ts";
import { notesApi } from "./notes/api.ts";
import { canMakeAddons, makeAddon, nativePackage, PROBE_CONFIG, probe, write } from "./project.ts";

const folder = folders(afterAll);
const address = "registry.terraform.io/acme/demo";
const built = (cwd) => join(cwd, "dist/terraform-provider-demo");
const from = (path) => JSON.stringify(join(root, path));

/** Bun checks the types of what it compiles to machine code, and these projects have none installed. */
const UNCHECKED = "// @ts-nocheck\n";
const project = (prelude, expression, files = {}) =>
  write(folder(), { "src/index.ts": probe(UNCHECKED + prelude, expression), ...files });

async function probed(provider, env = {}) {
  await using terraform = await Workspace.create({ provider: { address, ...provider }, config: PROBE_CONFIG, env });
  await terraform.apply();
  return JSON.parse((await terraform.state()).get("data.demo_probe.it").json);
}

/** The rows of the table that `build --aot` prints. */
const costsIn = (stdout) =>
  Array.from(stdout.matchAll(/^ +([\d.]+) MB +[\d.]+ MB {2}(.*)((?:\n {20,}.*)*)/gm), ([, size, what, places]) => ({
    size: Number(size),
    what,
    places: places.trim().split(/\s+/).filter(Boolean),
  }));

function expectFullyTrimmed(trimming: Trimming) {
  expect(trimming).toMatchObject({ runtime: { allow: [], remove: ["image", "serve"] }, causes: [] });
  const kept = trimming.kept.map(({ name }) => name);
  expect(kept).toContain("http2");
  expect(kept.filter((name) => !HOST_FEATURES.includes(name))).toEqual([]);
}

describe.skipIf(!CAN_TRIM)("machine code [needs Bun 1.5]", () => {
  describe("of a provider that uses terrabun/rest, a generated project's support code and a child process", () => {
    const cwd = project(
      `import { execFileSync } from "node:child_process";
      import { restClient } from ${from("src/rest/index.ts")};
      import * as bodies from ${from("src/openapi/support/bodies.ts")};
      import { trace } from "./trace.ts";`,
      `{
        reply: await restClient({ baseUrl: process.env.API }).get("/thing"),
        picked: bodies.pick({ a: 1, b: 2 }, ["a"]),
        child: execFileSync(process.execPath, ["--version"]).toString(),
        trace: trace(),
      }`,
      { "src/trace.ts": "export function trace() {\n  return new Error().stack?.split('\\n')[1];\n}\n" },
    );
    const expected = {
      reply: { path: "/thing" },
      picked: { a: 1 },
      child: "terraform-provider-demo 1.0.0\n",
      trace: expect.stringMatching(/at trace \(.*src\/trace\.ts:2:\d+\)/),
    };
    const api = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch: ({ url }) => Response.json({ path: new URL(url).pathname }),
    });
    const env = { API: api.url.href };
    let trimming: Trimming;
    beforeAll(async () => {
      const program = await loadProject({ entry: [join(cwd, "src/index.ts")] });
      ({ trimming } = await compile(program, { outfile: built(cwd), version: "1.0.0", mode: "aot" }));
    });
    afterAll(() => api.stop());

    test("no line of the SDK or its dependencies holds the trimmer back", () => expectFullyTrimmed(trimming));

    test("works under Terraform, with source lines in its stack traces", async () => {
      expect(await probed({ executable: built(cwd) }, env)).toEqual(expected);
    });

    test("works with --debug", async () => {
      await using server = background([built(cwd), "--debug"], { env });
      expect(await probed({ reattach: await server.reattach() })).toEqual(expected);
    });
  });

  describe("of a provider that uses restResource, rewrites and the client's options", () => {
    const executable = built(folder());
    let trimming: Trimming;
    beforeAll(async () => {
      const program = await loadProject({ entry: [join(import.meta.dir, "notes/provider.ts")] });
      ({ trimming } = await compile(program, { outfile: executable, version: "1.0.0", mode: "aot" }));
    });

    test("no line of the SDK holds the trimmer back", () => expectFullyTrimmed(trimming));

    test("takes an object through its life under Terraform", async () => {
      using api = notesApi();
      const config = (title) => `resource "demo_note" "it" {
        folder = "a/b"
        title  = "${title}"
      }`;
      const env = { API: api.url };
      await using terraform = await Workspace.create({ provider: { address, executable }, config: config("One"), env });
      const note = async () => (await terraform.state()).get("demo_note.it");

      await terraform.apply();
      expect(await note()).toMatchObject({ id: "1", title: "One", author: "日本" });
      expect(api.notes.get("1").title).toBe("one");
      expect((await terraform.run("plan", "-detailed-exitcode")).code).toBe(0);

      await terraform.write({ "main.tf": config("Two") });
      await terraform.apply();
      expect(api.notes.get("1").title).toBe("two");

      // The 404 is the first reply of this run, so the witness is asked.
      api.notes.clear();
      await terraform.apply();
      expect(await note()).toMatchObject({ id: "2", title: "Two" });

      await terraform.destroy();
      expect(api.notes.size).toBe(0);
      expect([...api.seen].sort()).toEqual(["rate limit", "stale session", "task", "witness"]);
    });
  });

  test("has the APIs that a handler names or may compute, and build says what each costs", async () => {
    const cwd = project(
      `import { Database } from "bun:sqlite";
      import { createServer } from "node:http";
      import parse from "parser";
      const compare = (a, b) => a[process.env.METHOD](b, "sv");
      const serve = () => new Promise((resolve) => {
        const server = createServer((_, reply) => reply.end("served")).listen(0, "127.0.0.1", async () => {
          resolve(await (await fetch("http://127.0.0.1:" + server.address().port)).text());
          server.close();
        });
      });`,
      `[new Database(":memory:").query("select 1 as one").get(), compare("ä", "z"), parse("a: 1"), await serve(), typeof Bun.Image]`,
      {
        "node_modules/parser/package.json": '{ "name": "parser" }',
        "node_modules/parser/index.js": `const ballast = ${JSON.stringify(Array.from({ length: 30_000 }, (_, n) => Bun.hash(`${n}`).toString(36)).join(""))};
          module.exports = (text) => ballast.includes(text);`,
      },
    );
    const { stdout } = await succeeds(terrabun(["build", "--aot"], { cwd }));
    const results = await probed({ executable: built(cwd) }, { METHOD: "localeCompare" });
    expect(results).toEqual([{ one: 1 }, 1, false, "served", "function"]);
    const costs = costsIn(stdout);
    const cost = (words) => costs.find(({ what }) => what.includes(words));
    expect(costs[0]).toMatchObject({ what: expect.stringContaining("computed name"), places: ["src/index.ts:5"] });
    expect(costs.filter(({ what }) => what.startsWith("the package"))).toHaveLength(1);
    expect(cost("sqlite").places).toEqual(["src/index.ts:2"]);
    expect(cost("computed name").size).toBeGreaterThan(5);
    expect(cost("sqlite").size).toBeWithin(1, 5);
    expect(cost("the package parser").size).toBeWithin(0.3, 2);
  });

  test.skipIf(!canMakeAddons)(
    "runs code that the compiler has not seen, with any API [needs Linux and cc]",
    async () => {
      const cwd = project(
        `import { runInThisContext } from "node:vm";
      import addon from "native";
      const evaluate = (text) => new Function("return " + text)();
      const load = async (path) => (await import(path)).default;
      const inWorker = (text) => new Promise((resolve) => {
        new Worker(URL.createObjectURL(new Blob(["postMessage(" + text + ")"]))).onmessage = ({ data }) => resolve(data);
      });
      const { CODE, FILE, GLOBAL } = process.env;`,
        "[evaluate(CODE), runInThisContext(CODE), await inWorker(CODE), await load(FILE), globalThis[GLOBAL]('x'), addon]",
        { "outside.mjs": 'export default Bun.TOML.parse("a = 1").a;', ...nativePackage(await makeAddon(folder())) },
      );
      const { stdout } = await succeeds(terrabun(["build", "--aot"], { cwd }));
      const env = {
        CODE: 'new Intl.ListFormat("de").format(["a", "b"])',
        FILE: join(cwd, "outside.mjs"),
        GLOBAL: "btoa",
      };
      expect(await probed({ executable: built(cwd) }, env)).toEqual(["a und b", "a und b", "a und b", 1, "eA==", 42]);
      const [dearest] = costsIn(stdout);
      expect(dearest.what).toContain("keeps every API");
      expect(dearest.places).toEqual(expect.arrayContaining([2, 4, 5].map((line) => `src/index.ts:${line}`)));
      expect(dearest.size).toBeGreaterThan(20);
    },
  );

  describe("of a provider with a type error", () => {
    const cwd = write(folder(), {
      "package.json": JSON.stringify({ terrabun: { release: { aot: true } } }),
      "src/index.ts": probe(`${UNCHECKED}import { count } from "./count.ts";`, "count"),
      "src/count.ts": 'export const count: number = "many";',
    });
    const zip = join(cwd, "dist", hostTarget(), assetNames("demo", "1.0.0").zip(hostTarget()));

    test("is refused by build", async () => {
      expect(await fails(terrabun(["build", "--aot"], { cwd }))).toMatch(/src\/count\.ts:1:\d+: TS2322/);
      expect(existsSync(built(cwd))).toBe(false);
    });

    test("gives way to bytecode in a release, which says why", async () => {
      const { stderr } = await succeeds(terrabun(["release", "--version", "1.0.0", "--split"], { cwd }));
      expect(stderr).toMatch(new RegExp(`Warning: ${hostTarget()} is bytecode.*src/count\\.ts:1:\\d+: TS2322`, "s"));
      expect(statSync(zip).size).toBeGreaterThan(30e6);
    });
  });
});

test("an author's own grpc-js client is whole, beside the host's cut-down server", async () => {
  const cwd = project(
    `import { Client, credentials } from ${from("node_modules/@grpc/grpc-js")};`,
    '[typeof credentials.createSsl(), typeof new Client("127.0.0.1:1", credentials.createInsecure()).makeUnaryRequest]',
  );
  await succeeds(terrabun(["build"], { cwd }));
  expect(await probed({ executable: built(cwd) })).toEqual(["object", "function"]);
});

test("a schema follows the environment of each launch, and a mistake that this brings is reported on use", async () => {
  const schema = "...(process.env.EXTRA && { [process.env.EXTRA]: t.string().optional().nullable().stable() })";
  const cwd = write(folder(), { "src/index.ts": probe("", "1", schema) });
  await succeeds(terrabun(["build"], { cwd }));
  expect(await probed({ executable: built(cwd) })).toBe(1);
  const provider = { address, executable: built(cwd) };
  const config = 'data "demo_probe" "it" { region = "eu" }';
  await using terraform = await Workspace.create({ provider, config, env: { EXTRA: "region" } });
  const { errors } = await terraform.plan({ allowErrors: true });
  expect(JSON.stringify(errors)).toContain("region: .stable() is for computed values");
});
