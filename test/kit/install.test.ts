import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Workspace } from "terrabun/testing";
import { folders, ROOT } from "./cli.ts";
import { copyWorkingTree, INSTALL_TIMEOUT, must, pack } from "./package.ts";

const project = folders();

const USER_FILES = {
  "package.json": '{ "private": true, "type": "module" }',
  "tsconfig.json": JSON.stringify({
    compilerOptions: { target: "es2022", module: "nodenext", types: [], noEmit: true },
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

/** Installs `spec` in a new project, where it must type-check and build a provider that works. */
async function useInstalled(spec) {
  const folder = project(USER_FILES);
  await must(folder, ["npm", "install", "--save-dev", spec]);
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

test("the package works from npm pack's tarball", async () => useInstalled(await pack(project())), INSTALL_TIMEOUT);

test(
  "the package works from a git URL",
  async () => {
    const repository = await copyWorkingTree(project());
    const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
    await must(repository, [...git, "init"]);
    await must(repository, [...git, "add", "."]);
    await must(repository, [...git, "commit", "--no-verify", "--message", "The working tree"]);
    await useInstalled(`git+${pathToFileURL(repository)}`);
  },
  INSTALL_TIMEOUT,
);
