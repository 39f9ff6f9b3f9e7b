import { waitFor } from "terrabun";
import type { RestClient } from "terrabun/rest";
import type { Order } from "../../api/contract.ts";

/** Polls an order until its drinks are made. Ctrl-C and the `timeouts` block both end the wait through `signal`. */
export function untilReady(client: RestClient, id: string, signal: AbortSignal): Promise<Order> {
  const poll = async (): Promise<Order | false> => {
    const order = await client.get<Order>("/orders/{id}", { path: { id } });
    return order.status === "ready" && order;
  };
  return waitFor(poll, { signal, delay: "100ms", maxDelay: "2s" });
}
