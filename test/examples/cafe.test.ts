import { expect } from "bun:test";
import { needs } from "../support/cli.ts";
import { CAFE, openCafe } from "./cafe.ts";

const [ORDER, BARISTA] = ["cafe_order.this", "cafe_barista.this"];
const both = (action) => ({ [ORDER]: action, [BARISTA]: action });

const config = ({ who = "first", role = "barista", note = '"To go"', items }) => `
  data "cafe_menu" "today" {}
  resource "cafe_order" "this" {
    customer = "${who}"
    note     = ${note}
    items    = ${items}
  }
  resource "cafe_barista" "this" {
    login       = "${who}"
    role        = "${role}"
    password_wo = "long-enough"
  }`;

needs("write-only attributes").test.each([
  ["one entry file", [CAFE]],
  ["two entry files", ["examples/cafe/src/orders/index.ts", "examples/cafe/src/staff/index.ts"]],
])("built from %s, the cafe creates, updates, replaces, mends drift, imports and destroys", async (_, entry) => {
  await using cafe = await openCafe({ entry, brewMs: 50 });
  const { api, workspace, ids } = cafe;
  const converge = async (actions) => {
    expect((await workspace.apply()).actions).toEqual(actions);
    expect((await workspace.plan()).empty).toBe(true);
    return workspace.state();
  };

  // The API sorts these the other way round.
  await workspace.write(config({ items: '[{ drink = "tea", quantity = 2 }, { drink = "latte" }]' }));
  const created = await converge(both("create"));
  const { id, items, total_cents } = created.get(ORDER);
  expect(created.get("data.cafe_menu.today").drinks).toEqual(api.orders.menu());
  expect(items).toMatchObject([
    { drink: "tea", quantity: 2 },
    { drink: "latte", quantity: 1 },
  ]);
  expect(total_cents).toBe(1050);
  expect(api.orders.get(id)).toMatchObject({ status: "ready", note: "To go", items: items.toReversed() });

  const changed = { role: "manager", note: "null", items: '[{ drink = "espresso" }, { drink = "tea" }]' };
  await workspace.write(config(changed));
  const updated = (await converge(both("update"))).get(ORDER);
  expect(updated).toMatchObject({ id, total_cents: 550, items: [{ drink: "espresso" }, { id: items[0].id }] });
  expect(api.orders.get(id)).toMatchObject({ note: null, items: updated.items });
  expect(api.baristas.get(created.get(BARISTA).id).role).toBe("manager");

  const final = config({ ...changed, who: "second" });
  await workspace.write(final);
  const replaced = await converge(both("replace"));
  const orderId = replaced.get(ORDER).id;
  expect(orderId).not.toBe(id);
  expect(ids("orders")).toEqual([orderId]);

  api.orders.update(orderId, { note: "Changed by hand", items: [{ drink: "latte", quantity: 9 }] });
  api.baristas.delete(replaced.get(BARISTA).id);
  const mended = await converge({ [ORDER]: "update", [BARISTA]: "create" });
  expect(api.orders.get(orderId)).toMatchObject({ note: null, total_cents: 550 });

  const imports = [ORDER, BARISTA].map((to) => `import {\n to = ${to}\n id = "${mended.get(to).id}"\n}`);
  await workspace.write({ "terraform.tfstate": null, "imports.tf": imports.join("\n") });
  expect((await converge(both("import"))).resources).toEqual(mended.resources);

  await workspace.destroy();
  expect([...ids("orders"), ...ids("baristas")]).toEqual([]);
});
