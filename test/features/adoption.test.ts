import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { demo, id, instance, open, PROTOCOLS, texts, writeState } from "./support.ts";

/** A database whose API returns only what `found` has. */
function database(schema, { found = {}, ...options } = {}) {
  const calls = [];
  const provider = demo((demo) =>
    demo.resource({
      name: "db",
      schema: { id, ...schema },
      create: () => calls.push("create") && { id: "made" },
      read: ({ state }) => ({ id: state.id, ...found }),
      update: ({ changes }) => void calls.push(changes.patch),
      delete: () => void calls.push("delete"),
      import: "id",
      ...options,
    }),
  );
  return { provider, calls };
}

const db = (body) => `resource "demo_db" "a" {\n${body}\n}\n`;
const IMPORT = `import {\n  to = demo_db.a\n  id = "db-1"\n}\n`;
const password = t.string().sensitive().requiresReplace();

describe.each(PROTOCOLS)("an imported object on protocol %d", (protocol) => {
  test.each([
    ["required", { password: password.unreadable() }, {}],
    ["optional", { password: password.optional().unreadable() }, {}],
    ["defaulted", { password: password.default("factory").unreadable() }, {}],
    ["in a resource with no update", { password: t.string().unreadable() }, { update: undefined }],
  ])("adopts the first value of an unreadable attribute that is %s, and no later one", async (_, schema, options) => {
    const { provider, calls } = database(schema, options);
    await using workspace = await open(protocol, provider, db(`password = "first"`) + IMPORT);
    expect(await workspace.apply()).toMatchObject({ actions: { "demo_db.a": "update" }, warnings: [] });
    expect([calls, (await workspace.state()).get("demo_db.a")]).toEqual([[], { id: "db-1", password: "first" }]);
    await workspace.write(db(`password = "second"`));
    expect((await workspace.plan()).actions).toEqual({ "demo_db.a": "replace" });
  });

  test("adopts inside elements and through unknown values, and sends only real changes", async () => {
    const user = t.object({ name: t.string(), password: password.unreadable() });
    const schema = { size: t.int(), user: t.set(user).block(), token: t.string().unreadable() };
    const { provider, calls } = database(schema, { found: { size: 1, user: [{ name: "a" }] } });
    const body = `size = 2\ntoken = "sent"\nuser {\nname = "a"\npassword = terraform_data.late.output\n}`;
    await using workspace = await open(
      protocol,
      provider,
      `resource "terraform_data" "late" { input = "x" }\n${db(body)}${IMPORT}`,
    );
    expect((await workspace.apply()).actions["demo_db.a"]).toBe("update");
    expect(calls).toEqual([{ size: 2, token: "sent" }]);
  });

  test("differs from one that Terraform made, which an unreadable value that is set later replaces", async () => {
    await using workspace = await open(
      protocol,
      database({ password: password.optional().unreadable() }).provider,
      db(""),
    );
    await workspace.apply();
    await workspace.write(db(`password = "later"`));
    expect((await workspace.plan()).actions).toEqual({ "demo_db.a": "replace" });
  });

  test("that a value never read would replace gets a warning that names the fix", async () => {
    await using workspace = await open(protocol, database({ password }).provider, db(`password = "first"`) + IMPORT);
    expect(await workspace.plan()).toMatchObject({
      actions: { "demo_db.a": "replace" },
      warnings: [
        {
          summary: "This would replace an imported object because of password",
          detail: expect.stringContaining("mark it .unreadable()"),
        },
      ],
    });
  });

  test("whose read forgets the envelope is an error that lists the keys, and a create that does keeps its id", async () => {
    const wrapped = () => ({ data: { id: "db-1", name: "a" }, meta: {} });
    const error = (handler) =>
      `The provider returned none of the attributes: This is a bug in the provider: \`${handler}\` returned only these keys: data, meta. Return what is under \`data\`.`;
    const { provider } = database({ name: t.string() }, { read: wrapped, create: wrapped });
    await using workspace = await open(protocol, provider, db(`name = "a"`) + IMPORT);
    expect(texts((await workspace.plan({ allowErrors: true })).errors)).toEqual([error("read")]);
    await workspace.write(db(`name = "a"`));
    expect(texts((await workspace.apply({ allowErrors: true })).errors)).toEqual([error("create")]);
    expect((await workspace.state()).get("demo_db.a").id).toBe("db-1");
    expect(texts((await workspace.plan({ allowErrors: true })).errors)).toEqual([error("read")]);
  });

  test("from SDKv2 plans nothing once its zero values are defaults, whether or not users wrote them", async () => {
    const schema = { public: t.bool().default(false).requiresReplace(), port: t.int().default(0).requiresReplace() };
    const { provider } = database(schema, { found: { public: false, port: 0 } });
    await using workspace = await open(protocol, provider, `${db("")}resource "demo_db" "b" { public = false }`);
    // The oldest states spell a bool as a digit.
    const stored = (value) => ({ attributes: { id: "db-1", public: value, port: 0 } });
    await writeState(workspace, { "demo_db.a": stored(false), "demo_db.b": stored("0") });
    expect((await workspace.apply()).actions).toEqual({});
    expect((await instance(workspace, "b")).attributes.public).toBe(false);
  });
});
