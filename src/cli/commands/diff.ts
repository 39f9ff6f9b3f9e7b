import type { CommandModule } from "yargs";
import { compareDescriptions, formatComparison } from "../../diff/index.ts";
import { loadSides } from "../diff/sides.ts";
import { explain } from "../explain.ts";
import { textFlag } from "../text-flag.ts";

interface DiffFlags {
  old: string;
  new?: string | undefined;
  provider?: string | undefined;
  json: boolean;
}

/** As in diff(1), so that a script can tell an answer from a failure. */
const EXIT = { breaking: 1, failed: 2 };

async function report(flags: DiffFlags): Promise<void> {
  const [before, after] = await loadSides(flags.old, flags.new, flags.provider);
  const comparison = compareDescriptions(before.description, after.description);
  const breaking = comparison.changes.some((change) => change.breaking);
  console.log(
    flags.json
      ? JSON.stringify({ old: before.source, new: after.source, breaking, ...comparison }, null, 2)
      : `From ${before.source} to ${after.source}\n\n${formatComparison(comparison)}`,
  );
  if (breaking) process.exitCode = EXIT.breaking;
}

export const diff: CommandModule<object, DiffFlags> = {
  command: "diff <old> [new]",
  describe: "Show what changes for users between two schemas, and whether it breaks them",
  builder: (yargs) =>
    yargs
      .version(false)
      .positional("old", {
        type: "string",
        demandOption: true,
        describe: "A module, a provider's executable or zip, a release's folder, or a schema in JSON",
      })
      .positional("new", { type: "string", describe: "The same; by default this project" })
      .options({
        provider: textFlag("provider", "Which provider, if a side holds several"),
        json: { type: "boolean", default: false, describe: "Print the changes as JSON" },
      })
      .example("$0 diff dist", "Compare the last release in dist/ with the project")
      .example("$0 diff ./terraform-provider-acme_v1.4.0", "Check a port against the provider that it replaces")
      .example("$0 diff old.json new.json", "Compare two outputs of terraform providers schema -json")
      .epilog("Exits with 1 if a change is breaking, and with 2 if the schemas could not be compared."),
  handler: (flags) =>
    report(flags).catch((error: unknown) => {
      console.error(`terrabun: ${explain(error)}`);
      process.exitCode = EXIT.failed;
    }),
};
