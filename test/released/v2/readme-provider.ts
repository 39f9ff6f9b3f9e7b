import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";

type Server = { id: string; name: string; poolId: string; size: "small" | "large"; createdAt: string };

const acme = defineProvider({
  address: "registry.terraform.io/acme/acme",
  schema: { token: t.string().sensitive().env("ACME_TOKEN") },
  configure: ({ config }) => restClient({ baseUrl: "https://api.acme.example", auth: { bearer: config.token } }),
});

const server = acme.resource({
  name: "server", // acme_server
  schema: {
    id: t.string().computed().stable(),
    name: t.string(),
    poolId: t.string().requiresReplace(), // pool_id in HCL
    size: t.enum(["small", "large"]).default("small"),
    createdAt: t.timestamp().computed().stable(),
  },
  create: ({ client, plan }) => client.post<Server>("/servers", { body: plan }),
  read: ({ client, state }) => client.get<Server>("/servers/{id}", { path: state }), // 404: it is gone
  update: ({ client, state, changes }) => client.patch<Server>("/servers/{id}", { path: state, body: changes.patch }),
  delete: ({ client, state }) => client.delete("/servers/{id}", { path: state }),
  import: "id",
});

export default acme.module([server, acme.dataSourceOf(server, { by: ["id"] })]);
