import { waitFor } from "terrabun";
import { Order } from "../../api/contract.ts";
import { type CafeClient, path } from "../client.ts";

/** Polls an order until its drinks are made. Ctrl-C and the `timeouts` block both end the wait through `signal`. */
export function untilReady(client: CafeClient, id: string, signal: AbortSignal): Promise<Order> {
  const poll = async (): Promise<Order | false> => {
    const order = await client.send("GET", path`/orders/${id}`, { reply: Order, signal });
    return order.status === "ready" && order;
  };
  return waitFor(poll, { signal, delay: "100ms", maxDelay: "2s" });
}
