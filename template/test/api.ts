// A stand-in for your API, for the tests and for `npm run api`. It keeps widgets in memory.
export const TOKEN = "open-sesame";

/** JSON Merge Patch: an object is merged into the one that is there, and a null takes a member out. */
function merge(target: object, patch: unknown): object {
  for (const [key, value] of Object.entries(Object(patch))) {
    const isObject = typeof value === "object" && !Array.isArray(value);
    if (value === null) Reflect.deleteProperty(target, key);
    else Reflect.set(target, key, isObject ? merge(Reflect.get(target, key) ?? {}, value) : value);
  }
  return target;
}

export function startApi(port = 0) {
  const widgets = new Map<string, object>();
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port,
    async fetch(request) {
      const refuse = (status: number, message: string): Response => Response.json({ message }, { status });
      if (request.headers.get("authorization") !== `Bearer ${TOKEN}`) return refuse(401, "The token is wrong");
      const id = new URL(request.url).pathname.split("/")[2] ?? crypto.randomUUID();
      if (request.method === "POST") widgets.set(id, { id, createdAt: new Date() });
      const widget = widgets.get(id);
      if (!widget) return refuse(404, `There is no widget ${id}`);
      if (request.method === "DELETE") widgets.delete(id);
      else if (request.method !== "GET") merge(widget, await request.json());
      return Response.json(widget);
    },
  });
  return { url: server.url.origin, widgets, stop: () => server.stop() };
}

if (import.meta.main) console.log(`Listening on ${startApi(8484).url}`);
