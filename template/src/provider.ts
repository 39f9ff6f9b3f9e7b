import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";

export const provider = defineProvider({
  address: "registry.terraform.io/your-namespace/scaffold",
  description: "Manages widgets.",
  schema: {
    endpoint: t.string().env("SCAFFOLD_ENDPOINT").default("http://127.0.0.1:8484").describe("The API's URL."),
    token: t.string().sensitive().env("SCAFFOLD_TOKEN").describe("The API token."),
  },
  configure: ({ config }) => restClient({ baseUrl: config.endpoint, auth: { bearer: config.token } }),
});
