import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

/** `unavailable` is worth retrying and `refuse` is not; `cut` drops the connection halfway through a reply. */
export const FAULT_KINDS = ["unavailable", "refuse", "stall", "drop", "cut", "interrupt"] as const;

/** A gateway answers in the API's place. `swallow` reports a success, and passes nothing on. */
export const GATEWAY_KINDS = ["sign-in", "redirect", "no route", "rate limit", "swallow"] as const;

const SIGN_IN_PATH = "/sign-in";
const HTML = { "content-type": "text/html" };
const page = (title: string): string => `<!doctype html><html><h1>${title}</h1></html>`;

export interface Fault {
  readonly kind: (typeof FAULT_KINDS)[number] | (typeof GATEWAY_KINDS)[number];
  /** Whether the API has done the work by then. */
  readonly when: "before" | "after";
}

export interface FrontOptions {
  /** The API's URL. */
  readonly upstream: string;
  /** How long the provider waits for a reply. */
  readonly patienceMs: number;
  choose(method: string): Fault | undefined;
  /** Presses Ctrl-C. The request carries on once this resolves. */
  interrupt(): Promise<void>;
}

export interface Front extends AsyncDisposable {
  readonly url: string;
  /** The ids in the replies to POSTs that reached the provider. */
  readonly told: ReadonlySet<string>;
}

/** A loopback proxy that misbehaves on request. */
export async function startFront({ upstream, patienceMs, choose, interrupt }: FrontOptions): Promise<Front> {
  const told = new Set<string>();

  /** Resolves to whether the exchange is over. */
  async function strike({ kind }: Fault, response: ServerResponse): Promise<boolean> {
    if (kind === "interrupt") return interrupt().then(() => false);
    if (kind === "unavailable") response.writeHead(503).end("<h1>Service Unavailable</h1>");
    if (kind === "refuse") response.writeHead(403).end('{"error":"Not today."}');
    if (kind === "drop") response.destroy();
    if (kind === "cut") response.writeHead(200, { "content-length": 100 }).write('{"id":', () => response.destroy());
    if (kind === "sign-in") response.writeHead(200, HTML).end(page("Sign in"));
    if (kind === "redirect") response.writeHead(302, { location: SIGN_IN_PATH }).end();
    if (kind === "no route") response.writeHead(404, HTML).end(page("Not Found"));
    if (kind === "rate limit") response.writeHead(429, { "retry-after": "0" }).end('{"error":"Slow down."}');
    if (kind === "swallow") response.writeHead(204).end();
    // A stall sends nothing, until the provider gives up.
    return true;
  }

  async function relay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const arrived = performance.now();
    const { method = "GET", url, headers } = request;
    const body = (await text(request)) || undefined;
    const fault: Fault | undefined = url === SIGN_IN_PATH ? { kind: "sign-in", when: "before" } : choose(method);
    if (fault?.when === "before" && (await strike(fault, response))) return;

    const passed = ["authorization", "content-type", "idempotency-key"].filter((name) => name in headers);
    const forwarded = Object.fromEntries(passed.map((name) => [name, String(headers[name])]));
    const reply = await fetch(upstream + url, { method, headers: forwarded, body });
    const content = await reply.text();
    if (fault?.when === "after" && (await strike(fault, response))) return;

    // On a busy machine a reply can come too late. One that might have does not count.
    const inTime = performance.now() - arrived < patienceMs / 2;
    const isJson = reply.headers.get("content-type")?.includes("json");
    if (method === "POST" && reply.ok && isJson && inTime) told.add(JSON.parse(content).id);
    const returned = [...reply.headers].filter(([name]) => ["content-type", "retry-after"].includes(name));
    response.writeHead(reply.status, Object.fromEntries(returned)).end(content);
  }

  const server = createServer((request, response) => {
    // On a reused connection, `fetch` would hide a drop by trying again itself.
    response.setHeader("connection", "close");
    relay(request, response).catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    told,
    async [Symbol.asyncDispose]() {
      server.close();
      server.closeAllConnections();
    },
  };
}
