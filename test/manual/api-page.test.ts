/** The first example of "Talking to an API", as it stands in the manual, against an API in its style. */
import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkLifecycle, runAcceptance } from "terrabun/testing";
import { folders } from "../release/fixtures.ts";
import { FROM_SOURCE } from "../types/tsc.ts";
import { readPage } from "./pages.ts";

const file = join(folders(afterAll)(), "acme.ts");
const [{ code }] = readPage("docs/api.md").blocks;
writeFileSync(
  file,
  code.replace(/"(terrabun[/\w]*)"/g, (_, name) => JSON.stringify(FROM_SOURCE.paths[name][0])),
);
const { default: provider, server } = await import(file);

const servers = new Map();
const shown = ({ rootPassword: _, ...rest }) => rest;
const one = (handle) => (request) => {
  const found = servers.get(request.params.id);
  return found ? handle(found, request) : Response.json({ message: "No such server" }, { status: 404 });
};
const api = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  routes: {
    "/servers": {
      async POST(request) {
        const made = { ...(await request.json()), id: crypto.randomUUID(), createdAt: new Date() };
        if (typeof made.onBoot !== "number" || !made.poolId || !made.rootPassword)
          return new Response("", { status: 422 });
        servers.set(made.id, made);
        return Response.json(shown(made));
      },
      GET(request) {
        const at = Number(new URL(request.url).searchParams.get("at"));
        const data = [...servers.values()].slice(at, at + 1).map(shown);
        return Response.json({ data, links: { next: data.length > 0 ? `/servers?at=${at + 1}` : null } });
      },
    },
    "/servers/:id": {
      GET: one((found) => Response.json(shown(found))),
      PATCH: one(async (found, request) => Response.json(shown(Object.assign(found, await request.json())))),
      DELETE: one(({ id }) => servers.delete(id) && new Response(null, { status: 204 })),
    },
  },
});
afterAll(() => api.stop());

test("it passes the lifecycle check", async () => {
  const samples = [
    { poolId: "a", rootPassword: "first-secret" },
    { poolId: "b", rootPassword: "other-secret", ipv6: true, onBoot: false },
  ];
  const { scenarios } = await checkLifecycle(server, { provider: { endpoint: api.url.href, token: "test" }, samples });
  expect([scenarios > 10, servers.size]).toEqual([true, 0]);
});

test("it passes an acceptance test", () => {
  // `terraform import` refuses a provider block with unknown values, so only the other steps have one.
  const config = (more, tags = "default_tags = { at = timestamp() }") => `
    provider "acme" {
      endpoint = "${api.url}"
      token    = "test"
      ${tags}
    }
    resource "acme_server" "web" {
      pool_id       = "a"
      root_password = "first-secret"
      ${more}
    }
    data "acme_server" "web" { id = acme_server.web.id }`;
  return runAcceptance({
    provider,
    steps: [
      { config: config(""), expectWarnings: [], expectState: { "data.acme_server.web": { on_boot: true } } },
      {
        config: config("on_boot = false\nenable_ipv6 = true"),
        check: () => expect([...servers.values()]).toMatchObject([{ onBoot: 0, ipv6: true }]),
      },
      { config: config("on_boot = false\nenable_ipv6 = true", "") },
      { import: "acme_server.web" },
    ],
    checkDestroy: () => expect(servers.size).toBe(0),
  });
});
