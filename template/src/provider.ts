import { defineProvider, t } from "terrabun";
import { Client } from "./client.ts";

export const provider = defineProvider({
  address: "registry.terraform.io/your-namespace/scaffold",
  description: "Manages widgets.",
  schema: {
    directory: t.string().env("SCAFFOLD_DIRECTORY").default(".widgets").describe("Where widgets are kept."),
  },
  configure: ({ config }) => new Client(config.directory),
});
