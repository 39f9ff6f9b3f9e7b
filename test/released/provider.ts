/** A program written against the first release. It wrote the state in `v1/`, so it must stay as it is. */
import { defineProvider, t } from "terrabun";

const acme = defineProvider({ address: "example.com/acme/acme" });

/** What each handler saw of its private data. */
export const etags: unknown[] = [];

const server = acme.resource({
  name: "server",
  version: 1,
  upgrades: { 0: ({ state }) => state },
  identity: ["id"],
  timeouts: { create: "1m" },
  schema: {
    id: t.string().computed().stable(),
    name: t.string(),
    serial: t.bigint().computed().stable(),
    price: t.decimal().optional(),
    on: t.bool().default(true),
    token: t.string().computed().stable().sensitive(),
    policy: t.json().optional(),
    extra: t.dynamic().optional(),
    ports: t.set(t.int()).optional(),
    tags: t.map(t.string()).optional(),
    source: t.union({ image: t.string(), snapshot: t.int() }).optional(),
    disk: t
      .list(t.object({ label: t.string(), gb: t.int().default(10) }))
      .keyedBy("label")
      .block(),
    tuning: t.object({ level: t.int().default(3) }).block("group"),
  },
  create({ privateData }) {
    privateData.set("etag", { value: "é-1", count: 2n ** 70n });
    return { id: "s-1", serial: 2n ** 64n + 1n, token: "not-a-real-token" };
  },
  read({ state, privateData }) {
    etags.push(privateData.get("etag"));
    return { ...state, name: state.name ?? "imported" };
  },
  update() {},
  delete() {},
  import: "id",
});

export default acme.module([server]);

export const config = `
  resource "acme_server" "web" {
    name   = "web"
    price  = 19.990000000000000000001
    policy = "{ \\"a\\": 1 }"
    extra  = { list = toset(["a"]), number = 9007199254740993 }
    ports  = [443, 80]
    tags   = { "Team Name" = "é" }
    source = { image = "debian" }
    disk { label = "boot" }
    timeouts { create = "2m" }
  }
  resource "acme_server" "imported" { name = "imported" }`;
