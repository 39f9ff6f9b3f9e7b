// The shape of every request and reply. The server checks requests with it, and the provider takes its types.
import { z } from "zod";

export const Menu = z.array(z.object({ name: z.string(), price_cents: z.int() }));

const NewItem = z.object({ drink: z.string(), quantity: z.int().positive() });
export const NewOrder = z.object({ customer: z.string(), note: z.string().nullish(), items: z.array(NewItem).min(1) });
export const OrderPatch = NewOrder.omit({ customer: true }).partial();
export const Order = z.object({
  id: z.string(),
  customer: z.string(),
  note: z.string().nullable(),
  items: z.array(NewItem.extend({ id: z.string() })),
  total_cents: z.int(),
  status: z.enum(["brewing", "ready"]),
});
export const OrderPage = z.object({ orders: z.array(Order), next: z.string().nullable() });

export const Barista = z.object({ id: z.string(), login: z.string(), role: z.enum(["barista", "manager"]) });
export const Password = z.object({ password: z.string().min(8) });
export const NewBarista = Barista.omit({ id: true }).extend(Password.shape);
export const BaristaPatch = NewBarista.omit({ login: true }).partial();

export const NewToken = z.object({ ttl_seconds: z.int().positive() });
export const Lease = z.object({ expires_at: z.iso.datetime() });
export const Token = Lease.extend({ id: z.string(), value: z.string() });

export type Menu = z.infer<typeof Menu>;
export type NewOrder = z.infer<typeof NewOrder>;
export type OrderPatch = z.infer<typeof OrderPatch>;
export type Order = z.infer<typeof Order>;
export type OrderPage = z.infer<typeof OrderPage>;
export type Barista = z.infer<typeof Barista>;
export type NewBarista = z.infer<typeof NewBarista>;
export type BaristaPatch = z.infer<typeof BaristaPatch>;
export type Lease = z.infer<typeof Lease>;
export type Token = z.infer<typeof Token>;
