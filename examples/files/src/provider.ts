import { defineProvider, t } from "terrabun";
import { Disk } from "./disk.ts";

export const files = defineProvider({
  address: "registry.terraform.io/terrabun/files",
  description: "Manages files and directories on the machine that runs Terraform.",
  schema: {
    root: t.string().env("FILES_ROOT").default(".").describe("The directory that relative paths start from."),
  },
  configure: ({ config }) => new Disk(config.root),
});
