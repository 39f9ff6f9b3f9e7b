import { rules, t } from "terrabun";
import type { Order } from "../../api/contract.ts";
import { cafe } from "../provider.ts";
import { untilReady } from "./until-ready.ts";

const item = t.object({
  id: t.string().computed().stable().describe("The item's id, kept for as long as the drink is in the order."),
  drink: t.string().describe("A name from `cafe_menu`."),
  quantity: t
    .int()
    .check(rules.range({ min: 1 }))
    .default(1)
    .describe("How many cups."),
});

const PAGES = { items: "orders", cursor: { param: "after", from: "next" } };

export const order = cafe.resource({
  name: "order",
  description: "An order for drinks. Creating or changing it waits until they are ready.",
  schema: {
    id: t.string().computed().stable().describe("The order's id."),
    customer: t.string().requiresReplace().describe("Who it is for."),
    note: t.string().optional().describe("A word for the barista."),
    // The API sorts items its own way. The key pairs each with the one in the configuration.
    items: t
      .list(item)
      .keyedBy("drink")
      .check(rules.size({ min: 1 }))
      .describe("The drinks, each named once."),
    total_cents: t.int().computed().describe("The price of the whole order, in cents."),
  },
  timeouts: { create: "5m", update: "5m" },

  async create({ client, plan, checkpoint, signal }) {
    const placed = await client.post<Order>("/orders", { body: plan });
    // From here on, a failure or Ctrl-C leaves the order in state instead of losing track of it.
    checkpoint(placed);
    return untilReady(client, placed.id, signal);
  },
  read: ({ client, state }) => client.get<Order>("/orders/{id}", { path: state }),
  readAll: ({ client }) => client.paginate<Order>("/orders", PAGES),
  async update({ client, state, changes, checkpoint, signal }) {
    checkpoint(await client.patch<Order>("/orders/{id}", { path: state, body: changes.patch }));
    return untilReady(client, state.id, signal);
  },
  delete: ({ client, state }) => client.delete("/orders/{id}", { path: state }),

  import: "id",
  identity: ["id"],
  list: {
    description: "Finds orders, oldest first.",
    schema: { customer: t.string().optional().describe("Only this customer's orders.") },
    // A page is fetched only when Terraform wants more, so the limit needs no code.
    find: ({ client, config }) => client.paginate<Order>("/orders", { ...PAGES, query: config }),
    displayName: ({ customer }) => `Order for ${customer}`,
  },
});
