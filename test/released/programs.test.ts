/**
 * Programs and states of both releases, under today's code. Each release wrote the states in its own folder.
 *
 * - `v1/state.json` and `v2/state.json` come from `provider.ts`.
 * - `v2/readme-provider.ts` is the provider in the second release's README. With `v2/readme.tf`, it wrote
 *   `v2/readme-state.json`, and left the API as `v2/readme-api.json` has it.
 */
import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { edited, load, providerFor, README_PROVIDER, readmeApi } from "../manual/readme.ts";

const fixture = (path: string) => readFileSync(join(import.meta.dir, path), "utf8");

const VARIANTS = [
  ["as it is", (code) => code],
  ["with rewrites", (code) => edited(code, "defineProvider({", 'defineProvider({ rewrites: "anything",')],
];

/** Applies, which must change nothing: not even a value in state. */
async function expectNoChange(workspace) {
  const before = await workspace.state();
  expect(await workspace.apply()).toMatchObject({ actions: {}, drift: {}, warnings: [] });
  const after = await workspace.state();
  for (const address of ["acme_server.web", "acme_server.imported"]) {
    // A later schema may have more attributes, which are then null.
    expect({ tags: null, ...after.get(address) }).toEqual({ tags: null, ...before.get(address) });
  }
}

describe.each(["v1", "v2"])("the state and private data of %s open whole, and nothing is planned", (release) => {
  test.each(VARIANTS)("under the first release's program, %s", async (_, vary) => {
    const { default: provider, config, etags } = await load(vary(fixture("provider.ts")));
    await using workspace = await Workspace.create({ provider, config });
    await workspace.write({ "terraform.tfstate": fixture(`${release}/state.json`) });
    await expectNoChange(workspace);
    expect(etags).toContainEqual({ value: "é-1", count: 2n ** 70n });
  });
});

describe.each([
  ["that README's handlers", fixture("v2/readme-provider.ts")],
  ["today's README", README_PROVIDER],
])("the state of the second release's README, under %s", (_, code) => {
  async function open(vary) {
    const api = readmeApi();
    for (const [path, object] of Object.entries(JSON.parse(fixture("v2/readme-api.json"))))
      api.objects.set(path, object);
    const provider = await providerFor(api, vary(code));
    const workspace = await Workspace.create({ provider, config: fixture("v2/readme.tf") });
    await workspace.write({ "terraform.tfstate": fixture("v2/readme-state.json") });
    return { api, workspace };
  }

  test.each(VARIANTS)("%s, plans empty, and is then updated and destroyed", async (_, vary) => {
    const opened = await open(vary);
    await using api = opened.api;
    await using workspace = opened.workspace;
    expect((await workspace.plan({ args: ["-refresh=false"] })).actions).toEqual({});
    await expectNoChange(workspace);
    expect(api.writes).toEqual([]);

    await workspace.write(edited(fixture("v2/readme.tf"), 'name    = "web"', 'name    = "www"'));
    expect(await workspace.apply()).toMatchObject({ actions: { "acme_server.web": "update" }, warnings: [] });
    expect(api.objects.get("/servers/t1").name).toBe("www");

    expect((await workspace.destroy()).warnings).toEqual([]);
    expect(api.objects.size).toBe(0);
  });

  // Without a refresh, the delete sees the private data just as the release left it.
  test("it is destroyed without a refresh", async () => {
    const opened = await open((code) => code);
    await using api = opened.api;
    await using workspace = opened.workspace;
    expect((await workspace.destroy({ args: ["-refresh=false"] })).warnings).toEqual([]);
    expect(api.objects.size).toBe(0);
  });
});
