import { t } from "terrabun";
import { Order } from "../../api/contract.ts";
import { path } from "../client.ts";
import { cafe } from "../provider.ts";
import { untilReady } from "./until-ready.ts";

export const remake = cafe.action({
  name: "remake",
  description: "Makes an order's drinks again, and waits until they are ready.",
  schema: { order_id: t.string().describe("The `id` of a `cafe_order`.") },
  async invoke({ client, config, progress, signal }) {
    const order = await client.send("POST", path`/orders/${config.order_id}/remake`, { reply: Order, signal });
    progress(`Brewing for ${order.customer}`);
    await untilReady(client, order.id, signal);
    progress("Ready");
  },
});
