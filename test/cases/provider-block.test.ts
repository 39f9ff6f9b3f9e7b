/** What resources take from the provider block, and what that takes from the environment. */
import { afterEach, describe, expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { Workspace } from "terrabun/testing";
import { inState } from "../features/support.ts";
import { handlerScene, id, THING } from "../mock/scene.ts";

describe(".providerDefault()", () => {
  const open = (project = t.string().providerDefault("project").requiresReplace()) =>
    handlerScene(
      { schema: { id, name: t.string(), project } },
      { provider: { schema: { project: t.string().optional() } } },
    );
  const block = (project) => ({ provider: { acme: { project } } });

  test("is planned, sent, and overridden by the resource's own value", async () => {
    await using scene = await open();
    await scene.write({ name: "a" }, block("web"));
    expect((await scene.workspace.plan()).changes[THING].after.project).toBe("web");
    await scene.apply();
    expect(scene.api.sent("POST")).toEqual({ name: "a", project: "web" });
    expect((await scene.plan({ name: "a", project: "web" }, block("other"))).actions).toEqual({});
  });

  test("is required in one of the two blocks", async () => {
    await using scene = await open();
    expect((await scene.plan({ name: "a" })).errors).toContain("or `project` in the provider block");
  });

  test("warns if a change would replace, and fails if an unknown could", async () => {
    await using scene = await open();
    await scene.apply({ name: "a" }, block("web"));
    expect(await scene.plan({ name: "a" }, block("shop"))).toMatchObject({
      action: "replace",
      warnings: expect.stringContaining('set project = "web"'),
    });

    const later = {
      ...block("${terraform_data.later.output}"),
      resource: { terraform_data: { later: { input: "web" } } },
    };
    expect((await scene.attempt({ name: "a" }, later, ["-refresh=false"])).errors).toContain("not known yet");
    expect(scene.api.writes).toEqual(["POST /things"]);
  });

  test("is a plain update where nothing is replaced", async () => {
    await using scene = await open(t.string().providerDefault("project"));
    await scene.apply({ name: "a" }, block("web"));
    expect(await scene.apply({ name: "a" }, block("shop"))).toMatchObject({ action: "update", warnings: "" });
    expect(scene.api.sent("PATCH")).toEqual({ project: "shop" });
  });

  test.each([t.string().providerDefault("projcet"), t.int().providerDefault("project")])(
    "must name an attribute of its own type (%#)",
    (project) => {
      const acme = defineProvider({ address: "acme/acme", schema: { project: t.string() } });
      expect(() => acme.module([acme.resource({ name: "a", schema: { id, project }, ...inState })])).toThrow(
        /projcet|another type/,
      );
    },
  );
});

describe(".env()", () => {
  const NAMES = ["ENV_TEST_A", "ENV_TEST_B", "ENV_TEST_C"];
  afterEach(() => {
    for (const name of NAMES) delete process.env[name];
  });

  async function configured(schema, variables) {
    Object.assign(process.env, variables);
    let seen: unknown;
    const configure = ({ config }) => {
      seen = config;
    };
    await using scene = await handlerScene(inState, { provider: { schema, configure } });
    await scene.apply({ name: "a" });
    return seen;
  }

  test.each([
    [{ ENV_TEST_A: "a", ENV_TEST_B: "b", ENV_TEST_C: "c" }, "c"],
    [{ ENV_TEST_A: "a", ENV_TEST_B: "b" }, "a"],
    [{ ENV_TEST_A: "", ENV_TEST_B: "b" }, "b"],
  ])(
    "takes the first that is set, and those of a second call before those of the first (%j)",
    async (variables, token) => {
      const schema = { token: t.string().env("ENV_TEST_A", "ENV_TEST_B").env("ENV_TEST_C") };
      expect(await configured(schema, variables)).toEqual({ token });
    },
  );

  test("fills a member of an object that the block leaves out", async () => {
    const schema = { auth: t.object({ token: t.string().env("ENV_TEST_A") }).optional() };
    expect(await configured(schema, { ENV_TEST_A: "a" })).toEqual({ auth: { token: "a" } });
  });
});

test("`typePrefix` names the types of a provider whose address has another name", async () => {
  const fork = defineProvider({ address: "acme/acme-next", typePrefix: "acme" });
  const provider = fork.module([fork.resource({ name: "thing", schema: { id }, ...inState })]);
  await using workspace = await Workspace.create({ provider, config: 'resource "acme_thing" "it" {}' });
  expect((await workspace.apply()).actions).toEqual({ [THING]: "create" });
});
