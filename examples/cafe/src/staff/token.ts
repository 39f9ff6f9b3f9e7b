import { type PrivateData, rules, t } from "terrabun";
import { Lease, Nothing, Token } from "../../api/contract.ts";
import { path } from "../client.ts";
import { cafe } from "../provider.ts";

/** Renewing when half the time is left leaves room for retries. */
const halfwayTo = ({ expires_at }: Lease): Date => new Date((Date.now() + Date.parse(expires_at)) / 2);

const pathOf = (privateData: PrivateData): string => path`/tokens/${String(privateData.get("id"))}`;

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

  async open({ client, config, privateData, renewAt, signal }) {
    const issued = await client.send("POST", "/tokens", { body: config, reply: Token, signal });
    privateData.set("id", issued.id);
    renewAt(halfwayTo(issued));
    return issued;
  },
  async renew({ client, privateData, renewAt, signal }) {
    renewAt(halfwayTo(await client.send("POST", `${pathOf(privateData)}/renew`, { reply: Lease, signal })));
  },
  close: ({ client, privateData, signal }) => client.send("DELETE", pathOf(privateData), { reply: Nothing, signal }),
});
