import { describe, expect, test } from "bun:test";
import { ProviderError, t } from "terrabun";
import { demo, generate, id, inState, open, PROTOCOLS, texts } from "./support.ts";

const provider = demo(
  (demo) => [
    demo.resource({
      name: "user",
      schema: {
        number: t.bigint().computed().stable(),
        name: t.string(),
        role: t.string().default("reader"),
        groups: t.list(t.string()),
        password: t.string().optional().writeOnly(),
      },
      ...inState,
      read: ({ state }) =>
        state.number === 404n ? null : { name: `user ${state.number}`, role: "reader", groups: [] },
      import: "number",
    }),
    demo.resource({
      name: "record",
      schema: {
        zone: t.string(),
        name: t.string(),
        origin: t.string().computed(),
        target: t.list(t.object({ host: t.string(), weight: t.int().optional() })).block(),
      },
      ...inState,
      read: ({ state, privateData }) => ({ ...state, origin: privateData.get("origin"), target: [{ host: "h" }] }),
      timeouts: { create: "1m" },
      import({ client, id, privateData }) {
        if (id === "nothing") return null;
        const [zone, name] = id.split("/");
        if (!name) throw new ProviderError("Invalid import id", { detail: "Write zone/name." });
        privateData.set("origin", client);
        return { zone, name };
      },
    }),
    demo.resource({ name: "closed", schema: { id }, ...inState }),
  ],
  { configure: () => "the client" },
);

const USER = { number: 9007199254740993n, name: "user 9007199254740993", role: "reader", groups: [], password: null };

describe.each(PROTOCOLS)("import on protocol %d", (protocol) => {
  test("the command fills the named attribute, and the next plan is empty", async () => {
    const config = `resource "demo_user" "a" {\n  name = "${USER.name}"\n  groups = []\n}`;
    await using workspace = await open(protocol, provider, config);
    await workspace.import("demo_user.a", "9007199254740993");
    expect((await workspace.state()).get("demo_user.a")).toEqual(USER);
    expect((await workspace.plan()).empty).toBeTrue();
  });

  test("import blocks take composite ids, and generate a configuration that changes nothing", async () => {
    await using workspace = await open(protocol, provider);
    const { actions } = await generate(workspace, { "demo_user.a": USER.number, "demo_record.a": "example.com/www" });
    expect(actions).toEqual({ "demo_user.a": "import", "demo_record.a": "import" });
    expect(await workspace.read("generated.tf")).toMatch(/zone += "example\.com"/);

    expect((await workspace.apply()).actions).toEqual(actions);
    const state = await workspace.state();
    expect(state.get("demo_user.a")).toEqual(USER);
    expect(state.get("demo_record.a")).toMatchObject({ name: "www", origin: "the client", target: [{ host: "h" }] });
    expect((await workspace.plan()).empty).toBeTrue();
  });

  test("what cannot be imported says why", async () => {
    const ids = {
      "demo_user.gone": "404",
      "demo_user.word": "ada",
      "demo_user.fraction": "1.5",
      "demo_record.half": "example.com",
      "demo_record.nothing": "nothing",
      "demo_closed.a": "1",
    };
    await using workspace = await open(protocol, provider);
    const { errors } = await generate(workspace, ids, { allowErrors: true });
    expect(texts(errors).sort()).toEqual([
      expect.stringContaining("Cannot import non-existent remote object"),
      "Invalid import id: Write zone/name.",
      "Invalid import id: demo_user is imported by its number. It must be a number.",
      expect.stringContaining("demo_user is imported by its number. Must be a whole number"),
      "There is no such demo_record to import: ",
      "demo_closed cannot be imported: Its provider does not support that.",
    ]);
  });
});
