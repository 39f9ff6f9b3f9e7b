/** A second way to hire a barista, with the modifiers that the cafe itself has no use for. */
import { t } from "terrabun";
import type { Barista } from "../../../examples/cafe/api/contract.ts";
import { cafe } from "../../../examples/cafe/src/provider.ts";

export default cafe.module([
  cafe.resource({
    name: "temp",
    schema: {
      id: t.string().computed().stable(),
      login: t.string().requiresReplace((before, after) => before !== after, { ifUnknown: "update" }),
      role: t.enum(["barista", "manager"]).optional().computed().resetWhenUnset(),
      password: t.string().sensitive().unreadable(),
    },
    omits: "zeros",
    lock: () => "the rota",
    timeouts: { create: "5m", syntax: "attribute" },
    create: ({ client, plan }) => client.post<Barista>("/baristas", { body: { role: "barista", ...plan } }),
    read: ({ client, state }) => client.get<Barista>("/baristas/{id}", { path: state }),
    update: ({ client, state, changes: { patch, has } }) =>
      client.patch<Barista>("/baristas/{id}", {
        path: state,
        body: { ...patch, ...(has("role") && { role: patch.role ?? "barista" }) },
      }),
    delete: ({ client, state }) => client.delete("/baristas/{id}", { path: state }),
  }),
]);
