/**
 * A REST API for the tests, with a switch for each quirk. Under `/v1`, a path with an odd number of segments is a
 * collection, and one with an even number is an object: `/projects/web/things/t1`.
 */
import type { Quirks } from "./quirks.ts";
import { Store } from "./store.ts";

const BASE = "/v1";

export const json = (body, status = 200, headers = {}) => Response.json(body, { status, headers });
const empty = (status, headers = {}) => new Response(null, { status, headers });
const refusal = (status, message) => json({ message }, status);
export const signInPage = () =>
  new Response("<!doctype html><html><h1>Sign in</h1></html>", { headers: { "content-type": "text/html" } });

const parentOf = (path: string) => path.slice(0, path.lastIndexOf("/"));

export class MockApi {
  /** Every request so far. */
  readonly requests = [];
  readonly #store: Store;
  readonly #server;
  readonly #tasks = new Map();
  /** For a path: how many more of its deletes, or of the creates at its name, are refused. */
  readonly #refusals = new Map<string, number>();
  #window = { start: 0, count: 0 };

  /** A test may change `quirks` at any time. */
  constructor(readonly quirks: Quirks = {}) {
    this.#store = new Store(quirks);
    for (const path of quirks.singletons ?? []) this.objects.set(path, {});
    this.#server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: (request) => this.#receive(request) });
  }

  get origin(): string {
    return this.#server.url.origin;
  }

  get url(): string {
    return this.origin + BASE;
  }

  /** By their paths. Changing them is a change outside Terraform. */
  get objects() {
    return this.#store.objects;
  }

  /** Each request but the reads, as `PATCH /things/t1`. */
  get writes(): string[] {
    return this.requests.filter(({ method }) => method !== "GET").map(({ method, path }) => `${method} ${path}`);
  }

  /** The body of the last request with this method. */
  sent(method: string) {
    return this.requests.findLast((request) => request.method === method)?.body;
  }

  /** Lets reads see every write so far, however much they lag. */
  catchUp(): void {
    this.#store.catchUp();
  }

  async [Symbol.asyncDispose]() {
    await this.#server.stop(true);
  }

  async #receive(incoming: Request): Promise<Response> {
    const { pathname, searchParams: query } = new URL(incoming.url);
    const { method, headers } = incoming;
    const text = await incoming.text();
    const body = /json/.test(headers.get("content-type") ?? "") ? JSON.parse(text) : undefined;
    const request = { method, path: pathname.slice(BASE.length), query, headers, text, body };
    this.requests.push(request);

    if (this.quirks.signIn?.(request)) return signInPage();
    if (!pathname.startsWith(`${BASE}/`)) return new Response("404 page not found", { status: 404 });
    if (this.#isOverRate()) return json({ message: "Slow down" }, 429, { "retry-after": "1" });
    return this.quirks.intercept?.(request) ?? this.#route(request);
  }

  #isOverRate(): boolean {
    if (performance.now() - this.#window.start >= 1000) this.#window = { start: performance.now(), count: 0 };
    return ++this.#window.count > (this.quirks.perSecond ?? Infinity);
  }

  #route(request): Response {
    const { path, method } = request;
    const segments = path.split("/").slice(1);
    if (path === "/version") return json({ version: 1 });
    if (segments[0] === "tasks") return this.#poll(segments[1]);
    if (this.quirks.actions?.includes(segments.at(-1))) return this.#act(request);
    if (segments.length % 2 === 0 || this.quirks.singletons?.includes(path)) return this.#object(request);
    if (method === "GET") return this.#list(request);
    return method === "POST" ? this.#create(request, path, request.body) : refusal(405, "Not allowed");
  }

  #object(request): Response {
    const { path, method, body } = request;
    const object = method === "GET" ? this.#store.read(path) : this.objects.get(path);
    if (!object && (method === "PUT" || method === "POST")) {
      const name = decodeURIComponent(path.split("/").at(-1));
      return this.#create(request, parentOf(path), { ...body, [this.#store.key]: name });
    }
    if (!object) return refusal(this.quirks.missingStatus ?? 404, "No such object");
    if (method === "GET") return this.quirks.silentReads ? empty(204) : this.#reply(object);
    return (
      this.#outdated(request, object) ??
      (method === "DELETE" ? this.#delete(request, object) : this.#update(request, object))
    );
  }

  #shown(object, isNew = false) {
    const { hides = [], masks = [], toldOnce = [] } = this.quirks;
    const show = ([key, value]) => [
      key,
      masks.includes(key) ? "********" : toldOnce.includes(key) && !isNew ? "" : value,
    ];
    return Object.fromEntries(
      Object.entries(object)
        .filter(([key]) => !hides.includes(key))
        .map(show),
    );
  }

  #reply(object, status = 200): Response {
    const { envelope, version = "" } = this.quirks;
    const shown = this.#shown(object, status === 201);
    if (version.endsWith("etag")) delete shown.version;
    const headers = version.endsWith("etag") ? { etag: `${version === "etag" ? "" : "W/"}"${object.version}"` } : {};
    return json(envelope ? { [envelope]: shown } : shown, status, headers);
  }

  #list({ path, query }): Response {
    const { noList, pageSize, totalCountsPages, beforePage } = this.quirks;
    if (noList) return refusal(noList, "No such route");
    const page = Number(query.get("page") ?? 1);
    const listed = beforePage?.(this.#store.list(path), page, path) ?? this.#store.list(path);
    const all = listed.map((one) => this.#shown(one));
    if (!pageSize) return json(all);
    const pages = Math.ceil(all.length / pageSize);
    const items = all.slice((page - 1) * pageSize, page * pageSize);
    return json({
      items,
      total: totalCountsPages ? pages : all.length,
      next: page < pages ? `?page=${page + 1}` : null,
    });
  }

  #pathOf(collection: string, object): string {
    // An id with slashes in it lies at a path with those slashes.
    return `${collection}/${String(object[this.#store.key]).split("/").map(encodeURIComponent).join("/")}`;
  }

  /** Whether this is one of the requests that `#refusals` counts. */
  #isRefused(name: string): boolean {
    const left = this.#refusals.get(name) ?? 0;
    this.#refusals.set(name, left - 1);
    return left > 0;
  }

  #create(request, collection: string, given): Response {
    const object = this.#store.draft(given);
    const path = this.#pathOf(collection, object);
    if (this.objects.has(path) || this.#isRefused(`name ${given?.name}`)) return refusal(409, "The name is taken");
    return this.#later(request, object.id, () => {
      this.#store.write(path, object);
      switch (this.quirks.createReply) {
        case "id":
          return json({ id: object.id }, 201);
        case "bare id":
          return json(object.id, 201);
        case "location":
          return empty(201, { location: BASE + path });
        case "text":
          return new Response("Created", { status: 201 });
        case "nothing":
          return empty(204);
        default:
          return this.#reply(object, 201);
      }
    });
  }

  #outdated({ method, headers, body }, object): Response | undefined {
    const { version } = this.quirks;
    if (!version || (version === "member" && method === "DELETE")) return undefined;
    if (version === "member") return body?.version === object.version ? undefined : refusal(409, "Conflict");
    const given = headers.get("if-match");
    if (!given) return refusal(428, "A precondition is required");
    return given.replace("W/", "") === `"${object.version}"` ? undefined : refusal(412, "It has changed");
  }

  #update(request, before): Response {
    const { path, method, body } = request;
    const after = this.#store.revised(before, method, body);
    const home = this.quirks.singletons?.includes(path) ? path : this.#pathOf(parentOf(path), after);
    return this.#later(request, before.id, () => {
      if (home !== path) this.#store.write(path, undefined);
      this.#store.write(home, after);
      return this.quirks.silentUpdates ? empty(204) : this.#reply(after);
    });
  }

  /** An action answers with a record of its own. */
  #act({ path, body }): Response {
    const object = this.objects.get(parentOf(path));
    if (!object) return refusal(404, "No such object");
    this.#store.write(parentOf(path), { ...object, ...body });
    return json({ id: "action-1", name: path.split("/").at(-1) });
  }

  #delete(request, object): Response {
    const { path } = request;
    const { busyDeletes = 0, nameHeld = 0, softDelete, singletons } = this.quirks;
    if (!this.#refusals.has(`delete ${path}`)) this.#refusals.set(`delete ${path}`, busyDeletes);
    if (this.#isRefused(`delete ${path}`)) return refusal(409, "It is in use");
    return this.#later(request, object.id, () => {
      this.#refusals.set(`name ${object.name}`, nameHeld);
      this.#store.write(path, singletons?.includes(path) ? {} : softDelete && { ...object, ...softDelete });
      return empty(204);
    });
  }

  /** Does `work` now, or as a task. */
  #later({ method }, subject, work: () => Response): Response {
    const { methods = [], statuses = [], pointer = "location" } = this.quirks.task ?? {};
    if (!methods.includes(method)) return work();
    const id = `task${this.#tasks.size + 1}`;
    this.#tasks.set(id, { statuses: [...statuses], subject, work });
    const url = `${BASE}/tasks/${id}`;
    return json(
      { id, status: "queued", ...(pointer === "link" && { href: url }) },
      202,
      pointer === "location" ? { location: url } : {},
    );
  }

  #poll(id: string): Response {
    const task = this.#tasks.get(id);
    if (!task) return refusal(404, "No such task");
    const status = task.statuses.length > 1 ? task.statuses.shift() : task.statuses[0];
    if (status !== "succeeded") return json({ id, status });
    task.done ??= task.work();
    return json({ id, status, resource_id: task.subject });
  }
}
