import { afterAll, describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { withScratch } from "../../release/scratch.ts";
import { hostTarget } from "../../release/targets.ts";
import { fails, root, succeeds, terrabun } from "./commands.ts";
import { folders, newKey } from "./fixtures.ts";

const folder = folders(afterAll);

const UNSEEN_READ = 'await Bun.file(import.meta.dir + ["/fail", "ts"].join(".")).text();';

/** A project whose data source throws on line 2 of fail.ts. */
function project(prelude = "") {
  const cwd = folder();
  writeFileSync(join(cwd, "fail.ts"), "export function explode(): never {\n  throw new RangeError('boom');\n}\n");
  writeFileSync(
    join(cwd, "index.ts"),
    `import { defineProvider } from ${JSON.stringify(join(root, "src/index.ts"))};
    import { explode } from "./fail.ts";
    ${prelude}
    const provider = defineProvider({ address: await Promise.resolve("registry.terraform.io/acme/demo") });
    export default provider.module([provider.dataSource({ name: "fault", schema: {}, read: () => explode() })]);`,
  );
  return cwd;
}

test.each([[[]], [["--no-trim"]]])(
  "build %j makes one file that Terraform runs as the printed snippet says",
  async (flags) => {
    const cwd = project();
    const outdir = 'out "é" $';
    const { stdout } = await succeeds(terrabun(["build", "index.ts", "--outdir", outdir, ...flags], { cwd }));
    expect(readdirSync(join(cwd, outdir))).toEqual(["terraform-provider-demo"]);

    await using terraform = await Workspace.create({
      provider: { address: "registry.terraform.io/acme/demo", version: ">= 0" },
      cliConfig: stdout.slice(stdout.indexOf("provider_installation")),
      config: 'data "demo_fault" "one" {}',
    });
    await terraform.write({ "bunfig.toml": 'preload = ["./preload.js"]', "preload.js": "process.exit(3)" });
    const { errors } = await terraform.plan({ allowErrors: true });
    expect(errors[0].detail).toMatch(/at explode \(fail\.ts:2:\d+\)/);
  },
);

test("an option that is misspelled gets a warning, with the nearest name", async () => {
  const cwd = project();
  const index = readFileSync(join(cwd, "index.ts"), "utf8");
  writeFileSync(join(cwd, "index.ts"), index.replace("schema: {},", "schema: {}, valdate() {},"));
  const { stderr } = await succeeds(terrabun(["build", "index.ts", "--no-trim"], { cwd }));
  expect(stderr).toContain("unknown option `valdate`, which is ignored. Did you mean `validate`?");
});

test("a module that cannot be bundled is named, and the earlier build stays", async () => {
  const cwd = project('export const later = () => import("./absent.ts");');
  await Bun.write(join(cwd, "dist/terraform-provider-demo"), "earlier");
  expect(await fails(terrabun(["build", "index.ts"], { cwd }))).toMatch(/index\.ts:3:\d+: .*absent\.ts/);
  expect(readdirSync(join(cwd, "dist"))).toEqual(["terraform-provider-demo"]);
  expect(readFileSync(join(cwd, "dist/terraform-provider-demo"), "utf8")).toBe("earlier");
});

test("an executable that cannot load its modules is not kept, and the advice names --asset", async () => {
  const cwd = project(UNSEEN_READ);
  await Bun.write(join(cwd, "dist/terraform-provider-demo"), "earlier");
  expect(await fails(terrabun(["build", "index.ts"], { cwd }))).toMatch(/gave no schema.*fail\.ts.*--asset/);
  expect(readFileSync(join(cwd, "dist/terraform-provider-demo"), "utf8")).toBe("earlier");
});

test.each([
  [["--target", "linux_386"], "Bun has no 32-bit runtime"],
  [["--target", "freebsd_amd64", "--aot"], "--aot cannot cross-compile"],
  [["--aot", "--no-trim"], "Leave one out"],
  [["--version", "1.0"], "is not a version"],
  [["--version", "1.0.0", "--version", "2.0.0"], "--version takes one value"],
  [["--outdir", "fail.ts"], "Cannot write in"],
])("build %j is refused", async (flags, message) => {
  expect(await fails(terrabun(["build", "index.ts", ...flags], { cwd: project() }))).toContain(message);
});

describe("a release that fails", () => {
  const release = ["release", "index.ts", "--version", "1.0.0", "--target", hostTarget()];

  test.each([
    [async () => ({}), "There is no key"],
    [async () => ({ GPG_PRIVATE_KEY: await newKey({ passphrase: "right" }), PASSPHRASE: "wrong" }), "does not unlock"],
  ])("over its key builds nothing", async (env, message) => {
    const cwd = project();
    expect(await fails(terrabun(release, { cwd, env: await env() }))).toContain(message);
    expect(existsSync(join(cwd, "dist"))).toBe(false);
  });

  test("because the executable cannot load its modules leaves the folder as it was", async () => {
    const cwd = project(UNSEEN_READ);
    await Bun.write(join(cwd, "dist/notes.txt"), "mine");
    expect(await fails(terrabun([...release, "--no-sign"], { cwd }))).toMatch(/gave no schema.*fail\.ts/);
    expect(readdirSync(join(cwd, "dist"))).toEqual(["notes.txt"]);
  });

  /** A release that has got as far as building. */
  async function started(cwd) {
    const command = [process.execPath, join(root, "src/cli/bin.js"), ...release, "--no-sign"];
    const child = Bun.spawn(command, { cwd, stderr: "pipe" });
    // The first progress line comes once the scratch folder exists.
    await child.stderr.getReader().read();
    expect(readdirSync(join(cwd, "dist"))).toHaveLength(1);
    return child;
  }

  test("on Ctrl-C leaves nothing behind", async () => {
    const cwd = project();
    const child = await started(cwd);
    child.kill("SIGINT");
    expect(await child.exited).toBe(130);
    expect(readdirSync(join(cwd, "dist"))).toEqual([]);
  });

  test("by a kill is cleared away by the next run, and not while it lives", async () => {
    const cwd = project();
    const dist = join(cwd, "dist");
    const child = await started(cwd);
    child.kill("SIGSTOP");
    await withScratch(dist, async () => {}).finally(() => child.kill("SIGKILL"));
    await child.exited;
    expect(readdirSync(dist)).toHaveLength(1);
    await withScratch(dist, async () => {});
    expect(readdirSync(dist)).toEqual([]);
  });
});

test("a runtime's download is not reported chunk by chunk into a pipe", async () => {
  const tarball = await new Bun.Archive({ "package/bin/bun": "no runtime" }, { compress: "gzip" }).bytes();
  let downloads = 0;
  await using registry = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: () =>
      new Response(async function* () {
        downloads++;
        // Bun starts to report once a download has taken half a second.
        for (const byte of tarball) yield await Bun.sleep(10).then(() => Uint8Array.of(byte));
      }),
  });
  const env = { BUN_COMPILE_TARGET_TARBALL_URL: `${registry.url}bun.tgz`, BUN_INSTALL_CACHE_DIR: folder() };
  const stderr = await fails(terrabun(["build", "index.ts", "--target", "freebsd_amd64"], { cwd: project(), env }));
  expect(downloads).toBe(1);
  expect(stderr).toStartWith("terrabun: Compiling for freebsd_amd64 failed");
});
