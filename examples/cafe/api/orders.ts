import type { Database } from "bun:sqlite";
import type { Menu, NewOrder, Order, OrderPage, OrderPatch } from "./contract.ts";
import { newId } from "./database.ts";
import { found, Refusal } from "./refusal.ts";

type OrderRow = Pick<Order, "id" | "customer" | "note"> & { ready_at: number };
type ItemRow = Order["items"][number] & { price_cents: number };

const PAGE_SIZE = 20;

export class Orders {
  constructor(
    private readonly db: Database,
    private readonly brewMs: number,
  ) {}

  menu(): Menu {
    return this.db.query<Menu[number], []>("SELECT * FROM drinks ORDER BY name").all();
  }

  create({ customer, note = null, items }: NewOrder): Order {
    const id = newId();
    this.db.run("INSERT INTO orders VALUES (?, ?, ?, 0)", [id, customer, note]);
    return this.update(id, { items });
  }

  /** Items come back sorted by drink, whatever order they were sent in. */
  get(id: string): Order {
    const row = this.db.query<OrderRow, [string]>("SELECT * FROM orders WHERE id = ?").get(id);
    const { ready_at, ...order } = found(row, `order ${id}`);
    const items = this.db
      .query<ItemRow, [string]>(
        "SELECT id, drink, quantity, price_cents FROM items JOIN drinks ON name = drink WHERE order_id = ? ORDER BY drink",
      )
      .all(id);
    const total_cents = items.reduce((sum, item) => sum + item.quantity * item.price_cents, 0);
    return { ...order, items, total_cents, status: Date.now() < ready_at ? "brewing" : "ready" };
  }

  page(query: URLSearchParams): OrderPage {
    const rows = this.db
      .query<{ id: string }, [string, string | null, number]>(
        "SELECT id FROM orders WHERE id > ? AND customer = coalesce(?, customer) ORDER BY id LIMIT ?",
      )
      .all(query.get("after") ?? "", query.get("customer"), PAGE_SIZE);
    return { orders: rows.map(({ id }) => this.get(id)), next: rows[PAGE_SIZE - 1]?.id ?? null };
  }

  update(id: string, { note, items }: OrderPatch): Order {
    this.get(id);
    if (note !== undefined) this.db.run("UPDATE orders SET note = ? WHERE id = ?", [note, id]);
    if (!items) return this.get(id);

    const drinks = JSON.stringify(items.map(({ drink }) => drink));
    this.db.run("DELETE FROM items WHERE order_id = ? AND drink NOT IN (SELECT value FROM json_each(?))", [id, drinks]);
    for (const { drink, quantity } of items) {
      if (!this.menu().some(({ name }) => name === drink)) throw new Refusal(400, `"${drink}" is not on the menu.`);
      this.db.run(
        "INSERT INTO items VALUES (?, ?, ?, ?) ON CONFLICT (order_id, drink) DO UPDATE SET quantity = excluded.quantity",
        [newId(), id, drink, quantity],
      );
    }
    return this.brew(id);
  }

  brew(id: string): Order {
    this.db.run("UPDATE orders SET ready_at = ? WHERE id = ?", [Date.now() + this.brewMs, id]);
    return this.get(id);
  }

  delete(id: string): void {
    found(this.db.query("DELETE FROM orders WHERE id = ? RETURNING id").get(id), `order ${id}`);
  }
}
