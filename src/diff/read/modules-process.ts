/** The process behind `describeModules`. Its arguments are entry files. */
import { relative, resolve } from "node:path";
import manifest from "../../../package.json";
import { containModules, loadModules } from "../../host/modules.ts";
import { writeFully } from "../../host/stdio.ts";
import { describeThrown } from "../../lifecycle/call/thrown.ts";
import { maskSecrets } from "../../log/secrets.ts";
import { formatDescription } from "../describe/description.ts";
import { describeProvider } from "../describe/from-router.ts";

// Only this copy of terrabun can open a module that this copy made.
Bun.plugin({
  name: "this terrabun",
  setup(build) {
    for (const name of [".", "./rest"] as const) {
      const path = resolve(import.meta.dir, "../../..", manifest.exports[name].default);
      build.module(`terrabun${name.slice(1)}`, async () => ({
        exports: { ...(await import(path)) },
        loader: "object",
      }));
    }
  },
});

containModules("provider", "person");
try {
  const entries = process.argv
    .slice(2)
    .map((path) => ({ name: relative(".", path), load: () => import(resolve(path)) }));
  writeFully(1, formatDescription(describeProvider(await loadModules(entries))));
  process.exit(0);
} catch (error) {
  const { summary, detail = "" } = describeThrown(error);
  writeFully(2, `${maskSecrets(`${summary}\n${detail}`.trim())}\n`);
  process.exit(1);
}
