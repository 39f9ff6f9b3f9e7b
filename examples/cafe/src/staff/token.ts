import { rules, t } from "terrabun";
import type { Lease, Token } from "../../api/contract.ts";
import { cafe } from "../provider.ts";

/** Renewing when half the time is left leaves room for retries. */
const halfwayTo = ({ expires_at }: Lease): Date => new Date((Date.now() + Date.parse(expires_at)) / 2);

export const token = cafe.ephemeral({
  name: "token",
  description: "A short-lived API token. It is renewed while Terraform uses it, and revoked afterwards.",
  schema: {
    ttl_seconds: t
      .int()
      .check(rules.range({ min: 1, max: 86_400 }))
      .default(300)
      .describe("How long it lasts unless it is renewed."),
    value: t.string().computed().sensitive().describe("The token."),
  },

  async open({ client, config, privateData, renewAt }) {
    const issued = await client.post<Token>("/tokens", { body: config });
    privateData.set("id", issued.id);
    renewAt(halfwayTo(issued));
    return issued;
  },
  async renew({ client, privateData, renewAt }) {
    renewAt(halfwayTo(await client.post<Lease>("/tokens/{id}/renew", { path: { id: privateData.get("id") } })));
  },
  close: ({ client, privateData }) => client.delete("/tokens/{id}", { path: { id: privateData.get("id") } }),
});
