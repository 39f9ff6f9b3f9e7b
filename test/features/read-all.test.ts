import { describe, expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { checkLifecycle } from "terrabun/testing";
import { failureOf } from "../testing/acme.ts";
import { demo, open, PROTOCOLS } from "./support.ts";

function api(listed = (all) => all) {
  const [items, calls] = [new Map(), { read: 0, readAll: 0 }];
  const options = {
    name: "item",
    schema: { itemId: t.string().requiresReplace(), note: t.string().optional() },
    create: ({ plan }) => void items.set(plan.itemId, plan),
    update: ({ plan }) => void items.set(plan.itemId, plan),
    read: ({ state }) => (++calls.read && items.get(state.itemId)) ?? null,
    async *readAll() {
      calls.readAll++;
      yield* listed([...items.values()]);
    },
    delete: ({ state }) => items.delete(state.itemId),
    import: "itemId",
  };
  return { provider: demo((demo) => demo.resource(options)), options, items, calls };
}

const many = (count) => `resource "demo_item" "a" {\ncount = ${count}\nitem_id = "i${"${count.index}"}"\n}`;

describe.each(PROTOCOLS)("readAll on protocol %d", (protocol) => {
  test("answers many reads with one pass, which shows drift, and leaves what it lacks to read", async () => {
    const { provider, items, calls } = api((all) => all.filter(({ itemId }) => itemId !== "i3"));
    await using workspace = await open(protocol, provider, many(40));
    await workspace.apply();
    for (const item of items.values()) item.note = "changed";
    items.delete("i7");
    const { actions } = await workspace.plan();
    expect(Object.values(actions).toSorted()).toEqual(["create", ...Array(39).fill("update")]);
    expect(calls.readAll).toBe(1);
    expect(calls.read).toBeWithin(15, 18);
  });

  test("is not used for a few objects, and one that fails loses none", async () => {
    const { provider, calls } = api(function* (all) {
      yield all[0];
      throw new Error("The next page is missing");
    });
    await using workspace = await open(protocol, provider, many(15));
    await workspace.apply();
    await workspace.write(many(20));
    await workspace.apply();
    expect(calls).toEqual({ read: 15, readAll: 0 });
    expect(await workspace.plan()).toMatchObject({ empty: true, warnings: [] });
    expect(calls).toEqual({ read: 35, readAll: 1 });
  });
});

test("the lifecycle check finds a readAll that yields less than read", async () => {
  const check = (listed) =>
    checkLifecycle(defineProvider({ address: "acme/acme" }).resource(api(listed).options), {
      samples: [{ itemId: "a", note: "b" }],
    });
  await check();
  expect(await failureOf(check((all) => all.map(({ itemId }) => ({ itemId }))))).toContain(
    "`readAll` and `read` disagree on note",
  );
  expect(await failureOf(check(() => []))).toContain("`readAll` does not yield the object");
});

test("it needs something to match objects by", () => {
  const options = { ...api().options, import: undefined };
  expect(() => defineProvider({ address: "acme/acme" }).resource(options)).toThrow("`readAll` needs `identity`");
});

describe("a refined read", () => {
  /** The note that counts is one that only the refined `read` asks for. */
  function refined(notes) {
    const { options } = api();
    const acme = defineProvider({ address: "acme/demo" });
    const resource = acme.refine(acme.resource(options), {
      read: async (context, inherited) => ({
        ...(await inherited(context)),
        note: notes.get(context.state.itemId) ?? null,
      }),
    });
    return { resource, provider: acme.module([resource]) };
  }

  test("sees every change, although `readAll` is inherited", async () => {
    const notes = new Map();
    await using workspace = await open(6, refined(notes).provider, many(40));
    await workspace.apply();
    for (let index = 0; index < 40; index++) notes.set(`i${index}`, "changed");
    expect(Object.values((await workspace.plan()).actions)).toEqual(Array(40).fill("update"));
  });
});

test("the lifecycle check finds a readAll that lacks a required value, which would hide its drift", async () => {
  const { options } = api((all) => all.map(({ itemId }) => ({ itemId })));
  const resource = defineProvider({ address: "acme/acme" }).resource({
    ...options,
    schema: { ...options.schema, note: t.string() },
  });
  expect(await failureOf(checkLifecycle(resource, { samples: [{ itemId: "a", note: "b" }] }))).toContain(
    "disagree on note",
  );
});
