import { describe, expect, test } from "bun:test";
import { NotFoundError, t } from "terrabun";
import { byName, demo, id, inState, open, PROTOCOLS } from "./support.ts";

describe.each(PROTOCOLS)("resources on protocol %d", (protocol) => {
  test("a destroy plan can warn, or refuse before anything is deleted", async () => {
    const deleted = [];
    const provider = demo((demo) =>
      demo.resource({
        name: "vault",
        deprecated: "Use demo_safe.",
        schema: { id, locked: t.bool() },
        ...inState,
        update() {},
        planDestroy: ({ state, diagnostics }) =>
          state.locked ? diagnostics.error("Unlock it first") : diagnostics.warn("Its keys go too"),
        delete: ({ state }) => deleted.push(state.id),
      }),
    );
    await using workspace = await open(protocol, provider, `resource "demo_vault" "a" { locked = true }`);
    expect((await workspace.apply()).warnings).toContainEqual(expect.objectContaining({ detail: "Use demo_safe." }));
    expect((await workspace.destroy({ allowErrors: true })).errors).toMatchObject([{ summary: "Unlock it first" }]);
    expect(deleted).toEqual([]);

    await workspace.write(`resource "demo_vault" "a" { locked = false }`);
    await workspace.apply();
    await workspace.write("");
    expect((await workspace.apply()).warnings).toMatchObject([{ summary: "Its keys go too" }]);
    expect(deleted).toEqual(["id-1"]);
  });

  test("a data source's result is laid over its configuration, at plan time or once that is known", async () => {
    const provider = demo((demo) =>
      demo.dataSource({
        name: "image",
        schema: { name: t.string(), arch: t.string().default("x64"), file: t.string().computed() },
        read: ({ config }) => ({ file: `${config.name}.${config.arch}`, unheard_of: 1 }),
      }),
    );
    await using workspace = await open(
      protocol,
      provider,
      `resource "terraform_data" "late" { input = "late" }
       data "demo_image" "now" { name = "now" }
       data "demo_image" "late" { name = terraform_data.late.output }`,
    );
    expect((await workspace.apply()).actions).toEqual({
      "terraform_data.late": "create",
      "data.demo_image.late": "read",
    });
    const state = await workspace.state();
    expect(state.get("data.demo_image.now")).toEqual({ name: "now", arch: "x64", file: "now.x64" });
    expect(state.get("data.demo_image.late").file).toBe("late.x64");
  });

  test("a data source that finds nothing is an error, however it says so", async () => {
    const reads = {
      nil: () => null,
      thrown: () => Promise.reject(new NotFoundError("No such image")),
      forgot() {},
      deferred: ({ defer }) => defer("The image is still being built"),
    };
    const provider = demo((demo) =>
      demo.dataSource({
        name: "image",
        schema: { how: t.string(), file: t.string().computed() },
        read: (context) => reads[context.config.how](context),
      }),
    );
    const config = Object.keys(reads).map((how) => `data "demo_image" "${how}" { how = "${how}" }`);
    await using workspace = await open(protocol, provider, config.join("\n"));
    expect(byName((await workspace.plan({ allowErrors: true })).errors)).toEqual({
      nil: "demo_image found nothing: Check its arguments.",
      thrown: "No such image: ",
      forgot: expect.stringContaining("`read` must return file"),
      deferred: "The image is still being built: Apply what this depends on first, with -target.",
    });
  });
});
