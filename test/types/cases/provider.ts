import { defineProvider, t } from "terrabun";
import { AcmeClient } from "./acme-client.ts";

export const acme = defineProvider({
  address: "registry.terraform.io/acme/acme",
  schema: {
    endpoint: t.string().env("ACME_ENDPOINT").default("https://api.acme.example"),
    token: t.string().sensitive().env("ACME_TOKEN"),
  },
  configure: ({ config }) => new AcmeClient(config.endpoint, config.token),
});

export const server = acme.resource({
  name: "server", // acme_server
  description: "A virtual machine.",
  schema: {
    id: t.string().computed().stable(),
    name: t.string(),
    zone: t.string().requiresReplace(),
    size: t.enum(["small", "large"]).default("small"),
    tags: t.map(t.string()).optional(),
    password: t.string().optional().writeOnly(),
    disks: t
      .list(t.object({ label: t.string(), gb: t.int(), serial: t.string().computed().stable() }))
      .keyedBy("label")
      .optional(),
  },
  async create({ client, plan, checkpoint, signal }) {
    const { id } = await client.createServer(plan, signal);
    checkpoint({ id }); // from here on, a failure leaves the server in state, not orphaned
    return client.waitUntilReady(id, signal);
  },
  read: ({ client, state }) => client.findServer(state.id), // null: it is gone
  update: ({ client, state, plan }) => client.updateServer(state.id, plan),
  delete: ({ client, state }) => client.deleteServer(state.id),
  import: "id",
});

export default acme.module([server]);
