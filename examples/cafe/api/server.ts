import type { Database } from "bun:sqlite";
import type { BunRequest } from "bun";
import { z } from "zod";
import { BaristaPatch, NewBarista, NewOrder, NewToken, OrderPatch, Password } from "./contract.ts";
import { openDatabase } from "./database.ts";
import { Orders } from "./orders.ts";
import { Refusal } from "./refusal.ts";
import { Baristas, Tokens } from "./staff.ts";

interface CafeOptions {
  /** The token that clients must present. */
  readonly token: string;
  /** Default: any free port. */
  readonly port?: number;
  /** A SQLite file. Default: in memory. */
  readonly database?: string;
  /** How long an order takes to be ready. Default: no time. */
  readonly brewMs?: number;
}

/** A running API. Tests change `orders` and `baristas` directly to make drift. */
export interface Cafe extends AsyncDisposable {
  readonly url: string;
  readonly db: Database;
  readonly orders: Orders;
  readonly baristas: Baristas;
}

type Work = (request: { id: string; body: unknown; query: URLSearchParams }) => unknown;

/** Starts the API on loopback. */
export function startCafe({ token, port = 0, database = ":memory:", brewMs = 0 }: CafeOptions): Cafe {
  const db = openDatabase(database);
  const [orders, baristas, tokens] = [new Orders(db, brewMs), new Baristas(db), new Tokens(db)];

  /** A request repeated with the same key gets the first reply, and the work is not done again. */
  const once = db.transaction((key: string | null, work: () => unknown): string => {
    const earlier = db.query<{ body: string }, [string | null]>("SELECT body FROM replies WHERE idempotency_key = ?");
    const body = earlier.get(key)?.body ?? JSON.stringify(work() ?? null);
    if (key) db.run("INSERT OR IGNORE INTO replies VALUES (?, ?)", [key, body]);
    return body;
  });

  const route = (work: Work) => async (request: BunRequest) => {
    const given = request.headers.get("authorization")?.replace(/^Bearer /, "") ?? "";
    if (given !== token && !tokens.isLive(given)) throw new Refusal(401, "The token is wrong or has expired.");
    const body: unknown = await request.json().catch(() => null);
    const query = new URL(request.url).searchParams;
    const reply = once(request.headers.get("idempotency-key"), () =>
      work({ id: request.params.id ?? "", body, query }),
    );
    return new Response(reply, { headers: { "content-type": "application/json" } });
  };

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port,
    routes: {
      "/menu": { GET: route(() => orders.menu()) },
      "/orders": {
        GET: route(({ query }) => orders.page(query)),
        POST: route(({ body }) => orders.create(NewOrder.parse(body))),
      },
      "/orders/:id": {
        GET: route(({ id }) => orders.get(id)),
        PATCH: route(({ id, body }) => orders.update(id, OrderPatch.parse(body))),
        DELETE: route(({ id }) => orders.delete(id)),
      },
      "/orders/:id/remake": { POST: route(({ id }) => orders.brew(id)) },
      "/baristas": { POST: route(({ body }) => baristas.create(NewBarista.parse(body))) },
      "/baristas/:id": {
        GET: route(({ id }) => baristas.get(id)),
        PATCH: route(({ id, body }) => baristas.update(id, BaristaPatch.parse(body))),
        DELETE: route(({ id }) => baristas.delete(id)),
      },
      "/baristas/:id/sign-in": { POST: route(({ id, body }) => baristas.signIn(id, Password.parse(body).password)) },
      "/tokens": { POST: route(({ body }) => tokens.issue(NewToken.parse(body).ttl_seconds)) },
      "/tokens/:id": { DELETE: route(({ id }) => tokens.revoke(id)) },
      "/tokens/:id/renew": { POST: route(({ id }) => tokens.renew(id)) },
    },
    // Not 404: clients take that to mean that an object is gone.
    fetch: () => Response.json({ error: "There is no such route. Check the endpoint." }, { status: 400 }),
    error(error) {
      if (error instanceof z.ZodError) return Response.json({ error: z.prettifyError(error) }, { status: 400 });
      return Response.json({ error: error.message }, { status: error instanceof Refusal ? error.status : 500 });
    },
  });

  return {
    url: server.url.origin,
    db,
    orders,
    baristas,
    async [Symbol.asyncDispose]() {
      await server.stop(true);
      db.close();
    },
  };
}
