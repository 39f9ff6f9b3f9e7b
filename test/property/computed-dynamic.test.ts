/** The one shape that the random schemas leave out under Terraform, and what serves in its place. */
import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { Workspace } from "terrabun/testing";

const provider = defineProvider({ address: "example.com/test/grow" });
const items = t.list(t.object({ name: t.string(), extra: t.dynamic().computed() }));

/** Applies one element, and then plans two. */
async function grow(schema, body) {
  const fill = ({ plan }) => ({ items: plan.items.map((item) => ({ ...item, extra: "chosen" })) });
  const handlers = { create: fill, update: fill, read: ({ state }) => state, delete() {} };
  const thing = provider.resource({ name: "thing", schema, ...handlers });
  const config = (names) => `resource "grow_thing" "a" {\n${body(names)}\n}`;
  await using workspace = await Workspace.create({ provider: provider.module([thing]), config: config(["a"]) });
  await workspace.apply();
  await workspace.write(config(["a", "b"]));
  return await workspace.run("plan", "-no-color");
}

test("Terraform crashes, before it asks for a plan, when a list attribute with a computed dynamic member grows", async () => {
  const { stderr } = await grow({ items }, (names) => `items = ${JSON.stringify(names.map((name) => ({ name })))}`);
  expect(stderr).toMatch(/inconsistent list element types.*objchange\.ProposedNew/s);
});

test("the same list grows as blocks", async () => {
  const blocks = (names) => names.map((name) => `items { name = "${name}" }`).join("\n");
  expect((await grow({ items: items.block() }, blocks)).stdout).toContain("0 to add, 1 to change");
});
