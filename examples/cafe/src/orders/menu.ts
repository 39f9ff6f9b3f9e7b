import { t } from "terrabun";
import type { Menu } from "../../api/contract.ts";
import { cafe } from "../provider.ts";

const drink = t.object({
  name: t.string().describe("What to call it in an order."),
  price_cents: t.int().describe("The price of one cup, in cents."),
});

export const menu = cafe.dataSource({
  name: "menu",
  description: "The drinks that can be ordered.",
  schema: { drinks: t.list(drink).computed().describe("Every drink, sorted by name.") },
  read: async ({ client }) => ({ drinks: await client.get<Menu>("/menu") }),
});
