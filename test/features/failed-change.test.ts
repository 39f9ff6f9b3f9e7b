import { describe, expect, test } from "bun:test";
import { NotFoundError, t } from "terrabun";
import { byName, demo, id, inState, instance, open, PROTOCOLS } from "./support.ts";

const boom = () => {
  throw new Error("Boom");
};

/** A workspace with one applied resource for each of `ways`, which then stand in for its `handler`. */
async function broken(protocol, handler, ways) {
  const sound = { ...inState, update() {} };
  const api = { broken: false };
  const provider = demo((demo) =>
    demo.resource({
      name: "server",
      schema: { id, name: t.string(), size: t.int(), disk: t.int() },
      ...sound,
      create: ({ privateData }) => privateData.set("etag", 1) ?? { id: "id-1" },
      [handler]: (context) => (api.broken ? ways[context.state.name] : sound[handler])(context),
    }),
  );
  const config = (size) =>
    Object.keys(ways)
      .map((name) => `resource "demo_server" "${name}" {\n name = "${name}"\n size = ${size}\n disk = ${size}\n}`)
      .join("\n");
  const workspace = await open(protocol, provider, config(1));
  await workspace.apply();
  api.broken = true;
  return { workspace, api, config };
}

async function stored(workspace) {
  const { resources } = await workspace.state();
  return Object.fromEntries(
    Object.values(resources).map(({ values: v, tainted }) => [
      v.name,
      `${v.id} ${v.size} ${v.disk}${tainted ? " tainted" : ""}`,
    ]),
  );
}

describe.each(PROTOCOLS)("on protocol %d", (protocol) => {
  test("a failed update keeps the prior state or the last checkpoint, so the next apply tries again", async () => {
    const setup = await broken(protocol, "update", {
      throws: boom,
      vanished: () => Promise.reject(new NotFoundError()),
      halfway: ({ checkpoint, plan }) => checkpoint({ size: plan.size }) ?? boom(),
      reported: ({ diagnostics }) => diagnostics.error("Only the disk") ?? { disk: 2 },
      mistyped: () => ({ id: true }),
    });
    await using workspace = setup.workspace;
    await workspace.write(setup.config(2));
    expect((await workspace.apply({ allowErrors: true })).errors).toHaveLength(5);
    expect(await stored(workspace)).toEqual({
      throws: "id-1 1 1",
      vanished: "id-1 1 1",
      halfway: "id-1 2 1",
      reported: "id-1 1 2",
      mistyped: "id-1 2 2",
    });
    expect(atob((await instance(workspace, "throws")).private)).toContain("etag");

    setup.api.broken = false;
    expect(Object.values((await workspace.apply()).actions)).toEqual(Array(4).fill("update"));
  });

  test("only null or NotFoundError from read means gone", async () => {
    const setup = await broken(protocol, "read", {
      nil: () => null,
      not_found: () => Promise.reject(new NotFoundError()),
      throws: boom,
      forgot() {},
      untrue: () => false,
      empty_list: () => [],
      getter: () => Object.defineProperty({}, "size", { get: boom }),
      reported: ({ diagnostics }) => diagnostics.error("No answer") ?? null,
      swallowed: async ({ defer }) => Promise.try(defer, "Not yet").catch(() => null),
    });
    await using workspace = setup.workspace;
    const before = await stored(workspace);
    expect(byName((await workspace.apply({ allowErrors: true })).errors)).toEqual({
      throws: expect.stringContaining("Boom"),
      forgot: expect.stringContaining("`read` must return the object, or null if it is gone"),
      untrue: expect.stringContaining("found a boolean"),
      empty_list: expect.stringContaining("found an array"),
      getter: expect.stringContaining("Boom"),
      reported: "No answer: ",
      swallowed: expect.stringContaining("Not yet"),
    });
    expect(await stored(workspace)).toEqual(before);
    const { actions } = await workspace.plan({ args: ["-target=demo_server.nil", "-target=demo_server.not_found"] });
    expect(actions).toEqual({ "demo_server.nil": "create", "demo_server.not_found": "create" });
  });

  test("a failed delete keeps the object, and one that finds nothing is done", async () => {
    const setup = await broken(protocol, "delete", {
      throws: boom,
      reported: ({ diagnostics }) => diagnostics.error("Still in use"),
      not_found: () => Promise.reject(new NotFoundError()),
      chatty: () => ({ id: "ignored" }),
    });
    await using workspace = setup.workspace;
    expect((await workspace.destroy({ allowErrors: true })).errors).toHaveLength(2);
    expect(await stored(workspace)).toEqual({ throws: "id-1 1 1", reported: "id-1 1 1" });
  });
});
