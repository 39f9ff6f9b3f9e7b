import { t } from "terrabun";
import { provider } from "./provider.ts";

export const slug = provider.function({
  name: "slug",
  description: "Turns text into lower-case words joined by dashes.",
  parameters: { text: t.string().describe("Any text.") },
  returns: t.string(),
  call: ({ args }) => (args.text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join("-"),
});
