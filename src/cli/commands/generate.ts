import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import type { CommandModule } from "yargs";
import { formatComparison } from "../../diff/index.ts";
import { GENERATED, generate as generateFrom, REPORT } from "../../openapi/generate.ts";
import type { Inferred } from "../../openapi/infer/provider.ts";
import { Document } from "../../openapi/read/document.ts";
import { summaryOf } from "../../openapi/report.ts";
import { companionsOf } from "../../openapi/samples/companions.ts";
import { checkSettings } from "../../openapi/settings.ts";
import { changesForUsers, generatedBefore, outdated } from "../openapi/regenerate.ts";
import { writeAll } from "../openapi/staging.ts";
import { readOpenApiSettings } from "../settings.ts";

async function writeMissingCompanions(inferred: Inferred): Promise<void> {
  const missing = [...(await companionsOf(inferred))].filter(([path]) => !existsSync(path));
  await writeAll(".", missing);
  for (const [path] of missing) console.log(`Wrote ${path}`);
}

export const generate: CommandModule<object, { check: boolean; examples: boolean }> = {
  command: "generate",
  describe: `Write ${GENERATED}/ again from the OpenAPI document`,
  builder: (yargs) =>
    yargs
      .version(false)
      .options({
        check: { type: "boolean", default: false, describe: "Change nothing, and fail if a file is out of date" },
        examples: { type: "boolean", default: false, describe: "Also write the examples and tests that are missing" },
      })
      .example("$0 generate", "After a change to the document, or to its settings in package.json")
      .example("$0 generate --check", `In CI: fail if ${GENERATED}/ is out of date`),
  async handler({ check, examples }) {
    const settings = checkSettings(await readOpenApiSettings());
    const { inferred, files } = await generateFrom(new Document(settings.document), settings);
    const before = await generatedBefore(files);
    const changes = outdated(before, files);
    if (changes.length === 0) console.log(`${GENERATED}/ is up to date: ${summaryOf(inferred)}.`);
    else {
      const comparison = await changesForUsers(settings.name, before, files);
      const forUsers = comparison
        ? `For users:\n\n${formatComparison(comparison)}`
        : "What changes for users is not known: the earlier files could not be loaded.";
      if (check) {
        const lines = changes.map(({ path, state }) => `\n  ${GENERATED}/${path} is ${state}`).join("");
        throw new Error(`${GENERATED}/ is out of date. Run terrabun generate without --check.${lines}\n\n${forUsers}`);
      }
      console.log(files.get(REPORT));
      await writeAll(
        GENERATED,
        [...files].filter(([path, text]) => before.get(path) !== text),
      );
      for (const { path, state } of changes) {
        if (state === "obsolete") await rm(`${GENERATED}/${path}`);
        console.log(`${state === "obsolete" ? "Removed" : "Wrote"} ${GENERATED}/${path}`);
      }
      console.log(`\nInferred ${summaryOf(inferred)}.${before.size > 0 ? `\n\n${forUsers}` : ""}`);
    }
    if (examples && !check) await writeMissingCompanions(inferred);
  },
};
