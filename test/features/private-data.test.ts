import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { demo, id, inState, instance, open, PROTOCOLS, writeState } from "./support.ts";

const base64 = (text) => Buffer.from(text).toString("base64");

/** Each handler notes the owner that it finds in private data, and `create` then puts its own object's name there. */
function owners() {
  const seen = [];
  const see = (handler) => (context) => {
    seen.push(`${handler} ${(context.state ?? context.plan).name}: ${context.privateData.get("owner")}`);
  };
  const provider = demo((demo) =>
    demo.resource({
      name: "thing",
      schema: { id, name: t.string().requiresReplace() },
      ...inState,
      create(context) {
        see("create")(context);
        context.privateData.set("owner", context.plan.name);
        return { id: context.plan.name };
      },
      planDestroy: see("planDestroy"),
      delete: see("delete"),
    }),
  );
  return { provider, taken: () => seen.splice(0) };
}

describe.each(PROTOCOLS)("private data on protocol %d", (protocol) => {
  test("goes from plan to apply to read, in the Go framework's format", async () => {
    const seen = [];
    const step =
      (name, result = () => {}) =>
      (context) => {
        const trail = [...(context.privateData.get("trail") ?? []), name];
        seen.push(trail.join(" "));
        context.privateData.set("trail", trail);
        return result(context);
      };
    const provider = demo((demo) =>
      demo.resource({
        name: "thing",
        schema: { size: t.int() },
        modifyPlan: step("plan"),
        create: step("create"),
        read: step("read", ({ state }) => state),
        update: step("update"),
        planDestroy: step("planDestroy"),
        delete: step("delete"),
      }),
    );
    await using workspace = await open(protocol, provider, `resource "demo_thing" "a" { size = 1 }`);
    await workspace.apply();
    expect(atob((await instance(workspace, "a")).private)).toBe(`{"trail":"${base64('["plan","create"]')}"}`);
    await workspace.write(`resource "demo_thing" "a" { size = 2 }`);
    await workspace.apply();
    expect(seen.at(-1)).toBe("plan create read plan update");
    await workspace.destroy({ args: ["-refresh=false"] });
    expect(seen.at(-1)).toBe("plan create read plan update planDestroy delete");
  });

  test("that a Go provider stored is read, and echoed byte for byte when left alone", async () => {
    const stored = {
      framework: `{ "etag": "${base64('{"n":12345678901234567890}')}", ".own": "${base64("true")}" }`,
      old_sdk: '{"e2bfb730-ecaa-11e6-8f88-34363bc7c4c0":{"create":600000000000},"schema_version":"1"}',
    };
    const seen = {};
    const provider = demo((demo) =>
      demo.resource({
        name: "thing",
        schema: { id, size: t.int() },
        ...inState,
        update({ state, privateData }) {
          seen[state.id] = privateData.get("etag") ?? null;
        },
      }),
    );
    const names = Object.keys(stored);
    await using workspace = await open(
      protocol,
      provider,
      names.map((name) => `resource "demo_thing" "${name}" { size = 2 }`).join("\n"),
    );
    const instances = names.map((id) => [
      `demo_thing.${id}`,
      { attributes: { id, size: 1 }, private: base64(stored[id]) },
    ]);
    await writeState(workspace, Object.fromEntries(instances));
    await workspace.apply();
    expect(seen).toEqual({ framework: { n: 12345678901234567890n }, old_sdk: null });
    for (const name of names) expect(atob((await instance(workspace, name)).private)).toBe(stored[name]);
  });

  test("stays with the old object in a replacement, and the new one starts without it", async () => {
    const { provider, taken } = owners();
    const config = (name, first = false) =>
      `resource "demo_thing" "a" {\n  name = "${name}"\n  lifecycle { create_before_destroy = ${first} }\n}`;
    await using workspace = await open(protocol, provider, config("a"));
    await workspace.apply();
    taken();

    await workspace.write(config("b"));
    await workspace.apply();
    expect(taken()).toEqual(["delete a: a", "create b: undefined"]);

    await workspace.write(config("c", true));
    await workspace.apply();
    expect(taken()).toEqual(["create c: undefined", "planDestroy b: b", "delete b: b"]);

    await workspace.write(config("d"));
    await workspace.run("taint", "demo_thing.a");
    await workspace.apply();
    // Terraform itself withholds it when it replaces a tainted object, as the manual warns.
    expect(taken()).toEqual(["delete c: undefined", "create d: undefined"]);
  });
});
