/** An API for `/items` that answers at once, and records what it is asked. */

export class LoopbackApi {
  readonly #items = new Map<string, object>();
  #requests: string[] = [];
  readonly #server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: (request) => this.#answer(request) });

  get url(): string {
    return this.#server.url.href;
  }

  /** The requests since the last call, each with its method, path, query, headers and body. */
  takeRequests(): string[] {
    const requests = this.#requests;
    this.#requests = [];
    return requests;
  }

  async #answer(request: Request): Promise<Response> {
    const { method } = request;
    const { pathname, search } = new URL(request.url);
    const text = await request.text();
    const body = text === "" ? {} : JSON.parse(text);
    // The host has the port, which differs from one API to the next.
    const headers = [...request.headers].filter(([name]) => name !== "host");
    // The order of a body's members means nothing.
    const members = Object.entries(body).sort(([a], [b]) => a.localeCompare(b));
    this.#requests.push(`${method} ${pathname}${search} ${JSON.stringify(headers)} ${JSON.stringify(members)}`);

    if (method === "POST" && pathname === "/items") return this.#create(body);
    const item = this.#items.get(pathname);
    if (!item) return Response.json({ message: "No such item" }, { status: 404 });
    if (method === "PATCH") Object.assign(item, body);
    if (method !== "DELETE") return Response.json(item);
    this.#items.delete(pathname);
    return new Response(null, { status: 204 });
  }

  /** The id follows from the name, so that paths do not depend on the order of the creates. */
  #create(members: { name: string }): Response {
    const item = { id: `id-${members.name}`, ...members };
    this.#items.set(`/items/${item.id}`, item);
    return Response.json(item, { status: 201 });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#server.stop(true);
  }
}
