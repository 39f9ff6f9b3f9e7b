import { defineProvider, t } from "terrabun";

// The test runner imports this too, to compile it.
if (Bun.isStandaloneExecutable) {
  console.log("importing with", process.env.PROBE_TOKEN);
  setInterval(() => {}, 1000);
}
if (process.env.PROBE_IMPORT === "exit") process.exit(1);
if (process.env.PROBE_IMPORT === "throw") throw new Error(`cannot start with ${process.env.PROBE_TOKEN}`);

export const probe = defineProvider({
  address: "acme/probe",
  schema: { label: t.string().default("none"), token: t.string().optional().sensitive().env("PROBE_TOKEN") },
  configure: ({ config }) => config,
});
