import { t } from "terrabun";
import type { Order } from "../../api/contract.ts";
import { cafe } from "../provider.ts";
import { untilReady } from "./until-ready.ts";

export const remake = cafe.action({
  name: "remake",
  description: "Makes an order's drinks again, and waits until they are ready.",
  schema: { order_id: t.string().describe("The `id` of a `cafe_order`.") },
  async invoke({ client, config, progress, signal }) {
    const order = await client.post<Order>("/orders/{order_id}/remake", { path: config });
    progress(`Brewing for ${order.customer}`);
    await untilReady(client, order.id, signal);
    progress("Ready");
  },
});
