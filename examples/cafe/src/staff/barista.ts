import { rules, t } from "terrabun";
import type { Barista } from "../../api/contract.ts";
import { cafe } from "../provider.ts";

export const barista = cafe.resource({
  name: "barista",
  description: "A staff account. Its password is never stored in a plan or in state.",
  schema: {
    id: t.string().computed().stable().describe("The account's id."),
    login: t.string().requiresReplace().describe("The name to sign in with."),
    role: t.enum(["barista", "manager"]).default("barista").describe("What the account may do."),
    password_wo: t
      .string()
      .writeOnly()
      .check(rules.length({ min: 8 }))
      .describe("The password. It is sent on create, and whenever `password_wo_version` changes."),
    // Terraform keeps no write-only value, so it cannot see one change. This stored number says when it has.
    password_wo_version: t.int().optional().unreadable().describe("Change this to send `password_wo` again."),
  },

  create: ({ client, plan }) =>
    client.post<Barista>("/baristas", { body: { login: plan.login, role: plan.role, password: plan.password_wo } }),
  read: ({ client, state }) => client.get<Barista>("/baristas/{id}", { path: state }),
  update({ client, state, plan, changes }) {
    const password = changes.has("password_wo_version") ? plan.password_wo : undefined;
    return client.patch<Barista>("/baristas/{id}", { path: state, body: { role: plan.role, password } });
  },
  delete: ({ client, state }) => client.delete("/baristas/{id}", { path: state }),

  import: "id",
  identity: ["id"],
});
