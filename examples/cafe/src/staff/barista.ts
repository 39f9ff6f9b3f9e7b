import { rules, t } from "terrabun";
import { Barista, Nothing } from "../../api/contract.ts";
import { path } from "../client.ts";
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
    password_wo_version: t.int().optional().describe("Change this to send `password_wo` again."),
  },

  create({ client, plan, signal }) {
    const body = { login: plan.login, role: plan.role, password: plan.password_wo };
    return client.send("POST", "/baristas", { body, reply: Barista, signal });
  },
  async read({ client, state, signal }) {
    const found = await client.send("GET", path`/baristas/${state.id}`, { reply: Barista, signal });
    // The API knows nothing of the version, and what `read` leaves out becomes null.
    return { ...found, password_wo_version: state.password_wo_version };
  },
  update({ client, state, plan, changes, signal }) {
    const password = changes.has("password_wo_version") ? plan.password_wo : undefined;
    const body = { role: plan.role, password };
    return client.send("PATCH", path`/baristas/${state.id}`, { body, reply: Barista, signal });
  },
  delete: ({ client, state, signal }) => client.send("DELETE", path`/baristas/${state.id}`, { reply: Nothing, signal }),

  import: "id",
  identity: ["id"],
});
