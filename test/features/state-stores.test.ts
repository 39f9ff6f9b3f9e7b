import { expect, test } from "bun:test";
import { ProviderError, rules, t } from "terrabun";
import { Workspace } from "terrabun/testing";
import { needs } from "../support/cli.ts";
import { demo, id, inState, texts } from "./support.ts";

async function withStore({ bucket = "main", text = '"hello"' } = {}) {
  const world = { states: new Map(), locks: new Map(), fault: undefined };
  const provider = demo((demo) => [
    demo.resource({ name: "note", schema: { id, text: t.string() }, ...inState }),
    demo.stateStore({
      name: "memory",
      schema: { bucket: t.string().check(rules.length({ min: 1 })) },
      read: ({ workspace }) => (world.fault === "read" ? undefined : (world.states.get(workspace) ?? null)),
      write({ workspace, state }) {
        if (world.fault === "write") throw new ProviderError("The bucket is full");
        world.states.set(workspace, Buffer.from(state).toString());
      },
      list: () => [...world.states.keys()],
      delete: ({ workspace }) => world.states.delete(workspace),
      lock({ workspace, operation }) {
        if (world.locks.has(workspace)) throw new ProviderError(`${workspace} is locked`);
        world.locks.set(workspace, `for ${operation}`);
        return `for ${operation}`;
      },
      unlock: ({ workspace, lockId }) => world.locks.get(workspace) === lockId && world.locks.delete(workspace),
    }),
  ]);
  const note = `resource "demo_note" "a" { text = ${text} }`;
  const workspace = await Workspace.create({ provider, env: { TF_ENABLE_PLUGGABLE_STATE_STORAGE: "1" } });
  const config = `
    terraform {
      required_providers {
        demo = { source = "terrabun/demo" }
      }
      state_store "demo_memory" {
        provider "demo" {}
        bucket = "${bucket}"
      }
    }
    ${note}`;
  await workspace.write(config);
  return Object.assign(workspace, { world });
}

needs("state stores").describe("a state store", () => {
  test("keeps workspaces apart, lists and deletes them, and releases its locks", async () => {
    await using workspace = await withStore();
    const { states, locks } = workspace.world;
    await workspace.init();
    await workspace.apply();
    expect((await workspace.plan()).empty).toBeTrue();
    expect((await workspace.state()).get("demo_note.a").text).toBe("hello");

    expect((await workspace.run("workspace", "new", "prod")).code).toBe(0);
    expect((await workspace.plan()).actions).toEqual({ "demo_note.a": "create" });
    expect((await workspace.run("workspace", "list")).stdout.match(/\w+/g)).toEqual(["default", "prod"]);
    await workspace.run("workspace", "select", "default");
    expect((await workspace.run("workspace", "delete", "prod")).code).toBe(0);
    expect([[...states.keys()], locks.size]).toEqual([["default"], 0]);
  });

  test("carries a state of several chunks both ways", async () => {
    await using workspace = await withStore({ text: 'file("large.txt")' });
    await workspace.write({ "large.txt": "é".repeat(5 << 20) });
    await workspace.init();
    await workspace.apply();
    expect(JSON.parse(workspace.world.states.get("default")).resources[0].instances[0].attributes.text).toHaveLength(
      5 << 20,
    );
    expect((await workspace.plan()).empty).toBeTrue();
  });

  test("keeps out a second run, until the lock is forced open", async () => {
    await using workspace = await withStore();
    await workspace.init();
    await workspace.apply();
    workspace.world.locks.set("default", "another run");
    expect(texts((await workspace.plan({ allowErrors: true })).errors).join()).toContain("default is locked");
    expect((await workspace.run("force-unlock", "-force", "another run")).code).toBe(0);
    expect((await workspace.plan()).empty).toBeTrue();
  });

  test("that fails never passes for an empty one, and a state that it refuses is kept on disk", async () => {
    await using workspace = await withStore();
    const { world } = workspace;
    await workspace.init();
    await workspace.apply();
    world.fault = "read";
    expect(texts((await workspace.plan({ allowErrors: true })).errors).join()).toContain("found undefined");

    world.fault = "write";
    await workspace.write({ "more.tf": `resource "demo_note" "b" { text = "more" }` });
    const { errors } = await workspace.apply({ allowErrors: true });
    expect(texts(errors).join()).toContain("The bucket is full");
    expect(await workspace.read("errored.tfstate")).toContain('"more"');
  });

  test("has its configuration validated", async () => {
    await using workspace = await withStore({ bucket: "" });
    const { errors } = await workspace.init({ allowErrors: true });
    expect(new Set(texts(errors))).toEqual(
      new Set(["Invalid value for bucket: Must be at least 1 character long. It has 0."]),
    );
  });
});
