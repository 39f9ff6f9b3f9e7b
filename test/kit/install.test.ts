import { expect, test } from "bun:test";
import { readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Workspace } from "terrabun/testing";
import manifest from "../../package.json";
import { CAN_TRIM } from "../../release/build/trim/available.ts";
import { hostTarget } from "../../release/targets.ts";
import { privateKey } from "../release/fixtures.ts";
import { has } from "../support/cli.ts";
import { folders, ROOT } from "./cli.ts";
import { copyWorkingTree, INSTALL_TIMEOUT, must, pack } from "./package.ts";

const project = folders();

const USER_FILES = {
  "package.json": '{ "private": true, "type": "module" }',
  "tsconfig.json": JSON.stringify({
    compilerOptions: { target: "es2022", module: "nodenext", types: [], noEmit: true },
    include: ["src"],
  }),
  "src/index.ts": `
    import { defineProvider, t } from "terrabun";
    const acme = defineProvider({ address: "acme/acme" });
    const echo = acme.resource({
      name: "echo",
      schema: { text: t.string(), loud: t.string().computed() },
      create: ({ plan }) => ({ loud: plan.text.toUpperCase() }),
      // @ts-expect-error The types are real, so a misspelled attribute is caught.
      delete: ({ state }) => state.txet,
      read: ({ state }) => state,
    });
    export default acme.module([echo]);`,
  "src/check.ts": `
    import { Workspace } from "terrabun/testing";
    import provider from "./index.js";
    export const open = (): Promise<Workspace> => Workspace.create({ provider });`,
};

async function install(...specs) {
  const folder = project(USER_FILES);
  await must(folder, ["npm", "install", "--save-dev", ...specs]);
  return folder;
}

let tarballProject: Promise<string> | undefined;

/** A project that was installed from a tarball, now gone. Installing is slow, so two tests share it. */
function withTarball() {
  tarballProject ??= pack(project()).then((tarball) => install(tarball).finally(() => rmSync(tarball)));
  return tarballProject;
}

/** The project must type-check, and build a provider that works. */
async function useInstalled(folder) {
  await must(folder, ["node", join(ROOT, "node_modules/typescript/bin/tsc"), "--strict"]);
  await must(folder, ["npx", "--no", "terrabun", "build"]);

  await using workspace = await Workspace.create({
    provider: { address: "acme/acme", executable: join(folder, "dist/terraform-provider-acme") },
    config: 'resource "acme_echo" "a" { text = "hello" }',
  });
  await workspace.apply();
  expect((await workspace.state()).get("acme_echo.a").loud).toBe("HELLO");

  const installed = join(folder, "node_modules/terrabun");
  const tests = readdirSync(installed, { recursive: true }).filter((path) => path.endsWith(".test.ts"));
  expect(tests.filter((path) => !path.startsWith("template/"))).toEqual([]);
}

test.concurrent(
  "the package works from npm pack's tarball",
  async () => useInstalled(await withTarball()),
  INSTALL_TIMEOUT,
);

test.concurrent(
  "the package builds and releases on the oldest Bun that it accepts, with bytecode for machine code",
  async () => {
    const oldest = manifest.peerDependencies.bun.replace(">=", "");
    const folder = await install(await pack(project()), `bun@${oldest}`);
    await useInstalled(folder);
    const flags = ["--version", "1.0.0", "--no-sign", "--aot", "--target", hostTarget()];
    const released = await must(folder, ["npx", "--no", "--", "terrabun", "release", ...flags]);
    expect(released).toContain("is bytecode, which is larger and slower to start");
    expect(released).toContain(`needs Bun 1.5, and this is ${oldest}`);
  },
  INSTALL_TIMEOUT,
);

test.concurrent(
  "the package works from a git URL",
  async () => {
    const repository = await copyWorkingTree(project());
    const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
    await must(repository, [...git, "init"]);
    await must(repository, [...git, "add", "."]);
    await must(repository, [...git, "commit", "--no-verify", "--message", "The working tree"]);
    await useInstalled(await install(`git+${pathToFileURL(repository)}`));
  },
  INSTALL_TIMEOUT,
);

test.concurrent(
  "a new provider, made by an installed tarball, passes its tests, has current docs and is released, with no edits",
  async () => {
    const home = await withTarball();
    await must(home, ["npx", "--no", "terrabun", "new", "widgets"]);
    // As on the machine that runs its workflows, the project has nothing but its own files.
    const folder = join(project(), "terraform-provider-widgets");
    renameSync(join(home, "terraform-provider-widgets"), folder);

    const run = (...command) => must(folder, command, { GPG_PRIVATE_KEY: privateKey });
    expect(await run("npm", "install")).not.toContain("install-scripts");
    await run("npm", "run", "typecheck");
    expect(await run("npm", "test")).toMatch(
      has("functions") ? / [1-9]\d* pass\n 0 fail\n.*across 2 files/s : / [1-9]\d* pass\n 1 skip\n 0 fail\n/,
    );
    expect(await run("npx", "--no", "--", "terrabun", "docs", "--check")).toBe("The pages in docs are up to date.\n");
    const tried = await run("npx", "--no", "--", "terrabun", "dev", "--", "-chdir=try", "plan", "-no-color");
    expect(tried).toMatch(/ name += "my-first-widget"/);
    const released = await run(
      "npx",
      "--no",
      "--",
      "terrabun",
      "release",
      "--version",
      "v0.1.0",
      "--target",
      hostTarget(),
    );
    if (process.platform === "linux") expect(released).toContain(`${hostTarget()} (bundled)`);
    if (hostTarget() === "linux_amd64" && CAN_TRIM) {
      const zip = Bun.file(join(folder, "dist/terraform-provider-widgets_0.1.0_linux_amd64.zip"));
      expect(zip.size).toBeWithin(15e6, 22e6);
    }
    expect(readdirSync(join(folder, "dist"))).toEqual(
      expect.arrayContaining([
        `terraform-provider-widgets_0.1.0_${hostTarget()}.zip`,
        "terraform-provider-widgets_0.1.0_SHA256SUMS.sig",
      ]),
    );
  },
  INSTALL_TIMEOUT,
);
