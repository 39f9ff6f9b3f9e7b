import { rules, t } from "terrabun";
import { restResource } from "terrabun/rest";
import { cafe } from "../provider.ts";

export const barista = restResource(cafe, {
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

  // The API calls it `password`. The other attributes go into the body under their own names.
  create: { call: "POST /baristas", body: { password: "password_wo" } },
  read: "GET /baristas/{id}",
  update: { call: "PATCH /baristas/{id}", body: { password: "password_wo" } },
  delete: "DELETE /baristas/{id}",

  identity: ["id"],
});
