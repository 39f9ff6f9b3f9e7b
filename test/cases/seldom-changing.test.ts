/** A computed value that follows another must not replace its dependents at every update. */
import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { dependent, HANDLERS, handlerScene, id, THING } from "../mock/scene.ts";

const USER = "terraform_data.user";
const rewrite = (object) => ({ ...object, url: `https://${object.name}.test` });
const schemaWith = (url) => ({ id, name: t.string(), note: t.string().optional(), url });
const open = (url) => handlerScene({ schema: schemaWith(url) }, { quirks: { rewrite } });

test("with `unless`, it is kept until that attribute changes", async () => {
  await using scene = await open(
    t
      .string()
      .computed()
      .stable({ unless: ["name"] }),
  );
  await scene.apply({ name: "a" }, dependent("url"));
  expect((await scene.apply({ name: "a", note: "x" }, dependent("url"))).actions).toEqual({ [THING]: "update" });
  expect((await scene.apply({ name: "b", note: "x" }, dependent("url"))).actions).toEqual({
    [THING]: "update",
    [USER]: "replace",
  });
  expect((await scene.state()).url).toBe("https://b.test");
});

test("a usually stable one is kept, and if it changes all the same, the next refresh takes it", async () => {
  await using scene = await open(t.string().computed().usuallyStable());
  await scene.apply({ name: "a" }, dependent("url"));
  expect(await scene.apply({ name: "a", note: "x" }, dependent("url"))).toMatchObject({
    actions: { [THING]: "update" },
    warnings: "",
  });

  const renamed = await scene.attempt({ name: "b", note: "x" }, dependent("url"));
  expect(renamed).toMatchObject({ errors: "", warnings: expect.stringContaining("The update has changed url") });
  expect((await scene.apply()).actions).toEqual({ [USER]: "replace" });
  expect((await scene.state()).url).toBe("https://b.test");
});

test("a usually stable secret that changes goes into state at once, since it may be told only then", async () => {
  await using scene = await open(t.string().computed().sensitive().usuallyStable());
  await scene.apply({ name: "a" });
  expect((await scene.attempt({ name: "b" })).errors).toContain("different value for url");
  expect((await scene.state()).url).toBe("https://b.test");
});

test("a plain stable one that changes fails, and the error names `unless`", async () => {
  await using scene = await open(t.string().computed().stable());
  await scene.apply({ name: "a" });
  expect((await scene.attempt({ name: "b" })).errors).toContain(".stable({ unless");
});

test.each([
  [
    {
      schema: schemaWith(
        t
          .string()
          .computed()
          .stable({ unless: ["nmae"] }),
      ),
    },
    "nmae",
  ],
  [{ schema: schemaWith(t.string().computed().usuallyStable()), import: "url" }, "usuallyStable"],
  [{ schema: schemaWith(t.string().computed().usuallyStable()), identity: ["url"] }, "usuallyStable"],
])("a mistake stops the module from loading (%#)", (options, message) => {
  const acme = defineProvider({ address: "acme/acme" });
  expect(() => acme.module([acme.resource({ name: "thing", ...HANDLERS, ...options })])).toThrow(message);
});
